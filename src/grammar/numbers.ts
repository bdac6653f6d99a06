/** English numbers in words, both ways. */

const SMALL = (
  "zero one two three four five six seven eight nine ten " +
  "eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
).split(" ");
const TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split(" ");
const VALUES = new Map([
  ...SMALL.map((word, value) => [word, value] as const),
  ...TENS.map((word, index) => [word, 20 + 10 * index] as const),
]);

export const LARGEST_NUMBER = 999_999;
export const SCALES = [
  { word: "thousand", size: 1000 },
  { word: "hundred", size: 100 },
] as const;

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
  const head = counted ?? { value: 1, end: words[start] === "a" ? start + 1 : start };
  if (words[head.end] !== scale.word) return counted;
  const rest = readSpelt(words, head.end + (words[head.end + 1] === "and" ? 2 : 1), level + 1);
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
