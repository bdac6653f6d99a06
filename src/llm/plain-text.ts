const THOUGHT = "think|thinking|thought|reasoning|analysis";
const THOUGHT_BLOCK = new RegExp(String.raw`[<[](${THOUGHT})[>\]][\s\S]*?(?:[<[]/\1[>\]]|$)`, "gi");
const THOUGHT_END = new RegExp(String.raw`</(?:${THOUGHT})>|<\|channel\|>final<\|message\|>`, "i");
/** The tags of Gemma, Seed, Kimi and OpenThinker. */
const OTHER_STARTS = /<\|channel>thought|<seed:think>|◁think▷|<\|begin_of_thought\|>/g;
const OTHER_ENDS = /<channel\|>|<\/seed:think>|◁\/think▷|<\|end_of_thought\|>/g;

/** Some chat templates open the thought themselves, so that only its end is in the text. */
export function withoutThoughts(raw: string): string {
  const tagged = raw.replace(OTHER_STARTS, "<think>").replace(OTHER_ENDS, "</think>");
  const answer = tagged.replace(THOUGHT_BLOCK, "").split(THOUGHT_END).at(-1) ?? "";
  return answer.replace(/<\|channel\|>analysis[\s\S]*/, "");
}

/** The start of JSON or of a tool call, in the forms that models write them. */
export const MACHINE_TEXT =
  /(?:\[\s*)?\{\s*(?:["'“{}]|[A-Za-z_]\w*\s*:|$)|\[\s*(?:"|$)|```\s*(?:json|tool)|<\|?(?:tool|function|python_tag|invoke)|\[TOOL_|\b[a-z]+[_.][a-z_.]+\((?:\)|["'{]|\w+ ?=)|\b(?:turn|switch)_o(?:n|ff)/i;

/** "42. That is all" is no list, so a number is a mark only at the start of a later line, or counting up from 1. */
function withoutNumbering(text: string): string {
  let expected = 1;
  return text.replace(/(^[ \t]*|(?<=\S) )(\d{1,2})[.)](?:[ \t]+(?=\S))/gm, (mark, _, digits, at: number) => {
    const startsLine = at === 0 || text[at - 1] === "\n";
    const startsList = digits === "1" ? startsLine || text[at - 1] === ":" : startsLine && at > 0;
    const staysInLine = !startsLine && text.slice(0, at).includes("\n");
    if (!startsList && (expected === 1 || Number(digits) !== expected || staysInLine)) return mark;
    expected = Number(digits) + 1;
    return startsLine ? "" : "\n";
  });
}

const LATEX: Record<string, string> = {
  times: "×",
  cdot: "×",
  div: "÷",
  approx: "≈",
  pm: "±",
  pi: "π",
  sqrt: "√",
  circ: "°",
};
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', nbsp: " ", deg: "°" };

function withoutMarks(text: string): string {
  const unmarked = text
    .replace(
      /<\|[^|>]*\|>|<\/?(?:s|b|i|u|p|a|em|strong|code|span|div|ul|ol|sub|sup|h\d|answer|end_of_turn)(?: \w+=[^<>]*)?>/gi,
      "",
    )
    .replace(/<\/?(?:br|li) ?\/?>/gi, "\n")
    .replace(/&(amp|lt|gt|quot|nbsp|deg);/g, (_, name) => ENTITIES[name] ?? "")
    .replace(/^[ \t]*(?:```.*|[-=*_|: \t]{3,})$/gm, "")
    .replace(/^[ \t]*(?:(?:#{1,6}|>+|[-*+•])(?:[ \t]+|$))+/gm, "")
    .replace(/^\d{1,2}[.)] +(?=\*\*)/, "")
    .replace(/!?\[([^\]\n]*)\]\([^)\n]*\)/g, "$1")
    .replace(/ ?(?:\[\^?\d{1,2}\]|【[^】]*】)/g, "")
    .replace(/\\frac\{([^{}]*)\}\{([^{}]*)\}/g, "$1/$2")
    .replace(/\^?\\([a-z]+)(?:\{([^{}]*)\})?/g, (all, name: string, inner = "") =>
      Object.hasOwn(LATEX, name) ? LATEX[name] + inner : inner || all,
    )
    .replace(/\^\{([^{}]*)\}/g, "^$1")
    .replace(/\\[()[\]]|\$\$|\\(?=[*_#$%.-])/g, "")
    .replace(/\$(?=\S)([^$\n]*[=^×][^$\n]*)(?<=\S)\$/g, "$1")
    .replace(/\$(-?\d[\d.,]*)\$/g, "$1")
    .replace(/(?<=[\d)])( ?)\*\1(?=[\d(])|(?<=\w) \* (?=\w)/g, " × ")
    .replace(/(?<=\d)( ?)\*\*\1(?=\d)/g, "^")
    .replace(/[*`]|~~|(?<![\p{L}\d])_+|_+(?![\p{L}\d])/gu, "")
    .replace(/^[ \t]*\|(.*?)\|?[ \t]*$/gm, (_, cells: string) => cells.replace(/ *\| */g, ", "))
    .replace(/[\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Regional_Indicator}\p{Variation_Selector}]/gu, "");
  return withoutNumbering(unmarked);
}

/** One paragraph with no Markdown, LaTeX, emoji or control characters. A line that ended is a sentence. */
export function plainText(text: string): string {
  const printable = Bun.stripANSI(text).replace(/[^\P{C}\n\t]/gu, "");
  return withoutMarks(printable)
    .split("\n")
    .map((line) =>
      line
        .replace(/\s+/g, " ")
        .replace(/ (?=[.,!?](?: |$))/g, "")
        .trim(),
    )
    .filter(Boolean)
    .map((line, index, lines) => (index < lines.length - 1 && !/[.,;:!?…]["'”’)]*$/.test(line) ? `${line}.` : line))
    .join(" ");
}
