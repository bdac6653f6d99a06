const ESC = "\x1b";
const LONGEST_SEQUENCE = 100;
const PASTE_START = "200~";
const PASTE_END = "201~";

/** The kitty keyboard protocol's flags. Space reports its release only with both. */
const REPORTS_RELEASES = 0b10 | 0b1000;
const SHIFT = 0b1;
const CONTROL = 0b100;
const ALT_OR_SUPER = 0b1010;
const FIRST_FUNCTION_KEY = 57344;
const LAST_FUNCTION_KEY = 63743;
const KEYPAD_ENTER = 57414;

export type Key =
  | { type: "space"; motion: "press" | "repeat" | "release" }
  | { type: "text"; text: string }
  | { type: "control"; letter: string }
  | { type: "enter" | "tab" | "backspace" | "escape" | "up" }
  /** The terminal's answer to the question of what it reports. */
  | { type: "abilities"; releases: boolean };

const NAMED: Record<number, Key> = {
  8: { type: "backspace" },
  9: { type: "tab" },
  10: { type: "enter" },
  13: { type: "enter" },
  27: { type: "escape" },
  127: { type: "backspace" },
  [KEYPAD_ENTER]: { type: "enter" },
};

const characterOf = (code: number): string => (code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : "");

function textKey(text: string): Key | undefined {
  const printable = text.replace(/\p{Cc}/gu, "");
  return printable ? { type: "text", text: printable } : undefined;
}

function plainKey(character: string): Key | undefined {
  const code = character.charCodeAt(0);
  if (character === " ") return { type: "space", motion: "press" };
  return NAMED[code] ?? (code < 27 ? { type: "control", letter: characterOf(code + 96) } : textKey(character));
}

/** Reads what follows "ESC [". A key is `code:shifted:base;modifiers:motion;text u`, with all but the code optional. */
function sequenceKey(sequence: string): Key | undefined {
  if (/^\?\d+u$/.test(sequence)) {
    return { type: "abilities", releases: (Number(sequence.slice(1, -1)) & REPORTS_RELEASES) === REPORTS_RELEASES };
  }
  const fields = sequence.slice(0, -1).split(";");
  const [[code = 0, shifted, base] = [], [held = 1, event = 1] = [], text] = fields.map((field) =>
    field.split(":").map(Number),
  );
  const modifiers = (held || 1) - 1;
  const motion = event === 3 ? "release" : event === 2 ? "repeat" : "press";
  if (sequence.endsWith("A") && motion !== "release") return { type: "up" };
  if (!sequence.endsWith("u")) return undefined;
  if (code === 32) return { type: "space", motion };
  if (motion === "release") return undefined;
  if (NAMED[code]) return NAMED[code];
  if (text?.[0]) return textKey(text.map(characterOf).join(""));
  if (modifiers & ALT_OR_SUPER || (code >= FIRST_FUNCTION_KEY && code <= LAST_FUNCTION_KEY)) return undefined;
  // The base key makes Ctrl-C work on a Cyrillic or Greek keyboard.
  if (modifiers & CONTROL) return { type: "control", letter: characterOf(code > 127 ? base || code : code) };
  return textKey(characterOf(modifiers & SHIFT ? shifted || code : code));
}

export interface KeyReader {
  /** A sequence may be split across calls. */
  read(input: string): Key[];
  /** Call when input has paused: only then is a lone ESC known to be the Escape key. */
  settle(): Key[];
}

export function keyReader(): KeyReader {
  let sequence = "";
  let pasting = false;

  function take(character: string): Key | undefined {
    if (character === ESC) {
      sequence = ESC;
      return undefined;
    }
    if (sequence && character >= " " && sequence.length < LONGEST_SEQUENCE) {
      sequence += character;
      const opened = /^.[[O]/.test(sequence);
      if (opened && (sequence.length === 2 || character < "@")) return undefined;
      const body = sequence.slice(2);
      sequence = "";
      if (body === PASTE_START || body === PASTE_END) pasting = body === PASTE_START;
      return opened && !pasting ? sequenceKey(body) : undefined;
    }
    sequence = "";
    // Pasted spaces and line ends must not press or send anything.
    return pasting ? textKey(character.replace(/\s/, " ")) : plainKey(character);
  }

  return {
    read: (input) => Array.from(input, take).filter((key) => key !== undefined),
    settle() {
      if (sequence !== ESC) return [];
      sequence = "";
      return [{ type: "escape" }];
    },
  };
}
