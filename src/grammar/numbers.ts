/** Numbers in words, both ways. */
import numbers from "../../assets/languages/en/numbers.toml";

/** The file says what each of these is. */
type NumberWords = Record<"small" | "tens" | "minus" | "half_after" | "half_alone", string[]> &
  Record<"article" | "joint" | "point", string> & {
    scales: { word: string; size: number }[];
    signs: Record<string, string>;
  };

export const NUMBER_WORDS: NumberWords = numbers;
const { small: SMALL, tens: TENS, article, joint } = NUMBER_WORDS;
const VALUES = new Map([
  ...SMALL.map((word, value) => [word, value] as const),
  ...TENS.map((word, index) => [word, 20 + 10 * index] as const),
]);

export const LARGEST_NUMBER = 999_999;
export const SCALES = NUMBER_WORDS.scales;

export function spellNumber(value: number): string {
  for (const { word, size } of SCALES) {
    if (value < size) continue;
    const head = `${spellNumber(Math.floor(value / size))} ${word}`;
    return value % size ? `${head} ${spellNumber(value % size)}` : head;
  }
  if (value < 20) return `${SMALL[value]}`;
  const tens = `${TENS[Math.floor(value / 10) - 2]}`;
  return value % 10 ? `${tens} ${SMALL[value % 10]}` : tens;
}

interface Read {
  value: number;
  end: number;
}

function readBelowHundred(words: readonly string[], start: number): Read | undefined {
  const value = VALUES.get(words[start] ?? "");
  if (value === undefined) return undefined;
  const unit = VALUES.get(words[start + 1] ?? "") ?? 0;
  return value >= 20 && unit >= 1 && unit <= 9 ? { value: value + unit, end: start + 2 } : { value, end: start + 1 };
}

function readSpelt(words: readonly string[], start: number, level = 0): Read | undefined {
  const scale = SCALES[level];
  if (!scale) return readBelowHundred(words, start);
  const counted = readSpelt(words, start, level + 1);
  const head = counted ?? { value: 1, end: words[start] === article ? start + 1 : start };
  if (words[head.end] !== scale.word) return counted;
  const rest = readSpelt(words, head.end + (words[head.end + 1] === joint ? 2 : 1), level + 1);
  const value = head.value * scale.size;
  return rest?.value && rest.value < scale.size
    ? { value: value + rest.value, end: rest.end }
    : { value, end: head.end + 1 };
}

/** "twenty five past six" becomes "25 past 6". */
export function withDigits(words: readonly string[]): string[] {
  const result: string[] = [];
  for (let at = 0; at < words.length; ) {
    const number = readSpelt(words, at);
    result.push(`${number?.value ?? words[at]}`);
    at = number?.end ?? at + 1;
  }
  return result;
}

/** "lamp 2" becomes "lamp two". */
export function withNumberWords(text: string): string {
  return text.replace(/\b(0|[1-9]\d{0,5})\b/g, (digits) => spellNumber(Number(digits)));
}
