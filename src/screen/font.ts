import sheet from "../../assets/font.txt" with { type: "text" };
import type { Bitmap } from "./frame.ts";
import { bitmapOf, litAt, readSheet } from "./sheet.ts";

export interface Font {
  /** The height of a capital. */
  height: number;
  /** The rows of each glyph that are above the capitals, for accents. */
  headroom: number;
  lineHeight: number;
  /** The gap between letters. */
  spacing: number;
  glyph(character: string): Bitmap;
}

const DRAWN = readSheet(sheet);
const HEADROOM = 3;
const CAPITAL = 7;
const DESCENDER = 2;
const MISSING = "�";
const ACCENTS_BELOW = ["327", "328"];
const SPACE = bitmapOf(2, 0, () => false);

const LOOKALIKES: Record<string, string> = {
  "−": "-",
  "‐": "-",
  "‑": "-",
  "‒": "–",
  "―": "—",
  "‚": ",",
  "„": "“",
  "′": "'",
  "″": '"',
  "´": "'",
  ʼ: "’",
  "‹": "<",
  "›": ">",
  "⁄": "/",
  "≤": "<=",
  "≥": ">=",
  "≠": "!=",
  "™": "TM",
  "©": "(c)",
  "®": "(R)",
  "¦": "|",
  "¶": "P",
  "¤": "*",
  "¯": "-",
  "¨": '"',
  "¸": ",",
  "¼": " 1/4",
  "½": " 1/2",
  "¾": " 3/4",
  Đ: "Ð",
  đ: "d",
};

const baseOf = (character: string): string => character.normalize("NFD").charAt(0);
const canDraw = (character: string): boolean => DRAWN.has(character) || DRAWN.has(baseOf(character));

function spell(character: string): string {
  if (canDraw(character)) return character;
  const lookalike = LOOKALIKES[character];
  if (lookalike) return lookalike;
  // Emoji and invisible characters add nothing that a box could stand for.
  if (/[\p{C}\p{M}\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Regional_Indicator}]/u.test(character)) return "";
  const plain = character.normalize("NFKC");
  return plain === character ? MISSING : Array.from(plain, spell).join("");
}

/** The nearest text that the font can draw, on one line. */
export function drawable(text: string): string {
  return text
    .replace(/\s+/g, " ")
    .normalize("NFC")
    .replace(/[^ -~]/gu, spell)
    .replace(/ +/g, " ")
    .trim();
}

function compose(character: string): Bitmap {
  if (character === " ") return SPACE;
  const [base = MISSING, ...marks] = DRAWN.has(character) ? [character] : character.normalize("NFD");
  const code = marks.at(-1)?.codePointAt(0)?.toString(16) ?? "";
  const accent = DRAWN.get(code);
  const below = ACCENTS_BELOW.includes(code);
  const letter = DRAWN.get(accent && !below && base === "i" ? "ı" : base) ?? DRAWN.get(MISSING) ?? SPACE;

  const width = Math.max(letter.width, accent?.width ?? 0);
  const letterLeft = (width - letter.width) >> 1;
  const accentLeft = Math.ceil((width - (accent?.width ?? 0)) / 2);
  const accentTop = below ? HEADROOM + CAPITAL : Math.floor(letter.pixels.indexOf(1) / letter.width);
  return bitmapOf(
    width,
    HEADROOM + CAPITAL + DESCENDER,
    (x, y) => litAt(letter, x - letterLeft, y - HEADROOM) || (!!accent && litAt(accent, x - accentLeft, y - accentTop)),
  );
}

/** Twice the size, with the steps of each slope filled in (the Scale2x rule). */
function doubled(glyph: Bitmap): Bitmap {
  return bitmapOf(glyph.width * 2, glyph.height * 2, (bigX, bigY) => {
    const [x, y] = [bigX >> 1, bigY >> 1];
    const [dx, dy] = [bigX & 1 ? 1 : -1, bigY & 1 ? 1 : -1];
    const beside = litAt(glyph, x + dx, y);
    const isSlope =
      beside === litAt(glyph, x, y + dy) && beside !== litAt(glyph, x - dx, y) && beside !== litAt(glyph, x, y - dy);
    return isSlope ? beside : litAt(glyph, x, y);
  });
}

/** Each glyph is made once. Only drawable text gets here, so there are few. */
export function remembered(make: (character: string) => Bitmap): Font["glyph"] {
  const glyphs = new Map<string, Bitmap>();
  return (character) => glyphs.getOrInsertComputed(character, make);
}

export const SMALL: Font = {
  height: CAPITAL,
  headroom: HEADROOM,
  lineHeight: 10,
  spacing: 1,
  glyph: remembered(compose),
};

export const LARGE: Font = {
  height: CAPITAL * 2,
  headroom: HEADROOM * 2,
  lineHeight: 19,
  spacing: 2,
  glyph: remembered((character) => doubled(SMALL.glyph(character))),
};
