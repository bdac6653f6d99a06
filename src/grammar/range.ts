/** Number ranges as patterns, built digit by digit so that a wide range stays small. */
import { fold } from "./fold.ts";
import { NUMBER_WORDS, SCALES, spellNumber, withDigits } from "./numbers.ts";
import { choice, GAP, optional, type Pattern, phrases, sequence, spaced, trie } from "./pattern.ts";

const { article, joint, minus, half_after, half_alone } = NUMBER_WORDS;

const exactly = (forms: string[]): Pattern => trie(new Map(forms.map((form) => [form, form])));

function values(low: number, high: number, step = 1): number[] {
  return Array.from({ length: Math.floor((high - low) / step) + 1 }, (_, index) => low + index * step);
}

/** Cuts a range at multiples of `size`, into at most three parts of the form heads × tails. */
function cut(low: number, high: number, size: number): [number, number, number, number][] {
  const first = Math.floor(low / size);
  const last = Math.floor(high / size);
  if (first === last) return [[first, first, low % size, high % size]];
  const parts: [number, number, number, number][] = [
    [first, first, low % size, size - 1],
    [first + 1, last - 1, 0, size - 1],
    [last, last, 0, high % size],
  ];
  return parts.filter(([from, to]) => from <= to);
}

function inDigits(low: number, high: number): Pattern {
  const short = low < 1000 ? [exactly(values(low, Math.min(high, 999)).map(String))] : [];
  const long = high < 1000 ? [] : cut(Math.max(low, 1000), high, 1000);
  return choice([
    ...short,
    ...long.map(([from, to, tailFrom, tailTo]) =>
      sequence([inDigits(from, to), exactly(values(tailFrom, tailTo).map((tail) => `${tail}`.padStart(3, "0")))]),
    ),
  ]);
}

function inWords(low: number, high: number): Pattern {
  const scale = SCALES.find(({ size }) => high >= size);
  if (!scale) return exactly(values(low, high).map(spellNumber));
  const below = low < scale.size ? [inWords(low, scale.size - 1)] : [];
  const above = cut(Math.max(low, scale.size), high, scale.size).map(([from, to, tailFrom, tailTo]) => {
    const head = from === 1 ? choice([inWords(from, to), optional(exactly([article]))]) : inWords(from, to);
    if (tailTo === 0) return spaced(head, exactly([scale.word]));
    const tail = spaced(optional(exactly([joint])), inWords(Math.max(tailFrom, 1), tailTo));
    return spaced(head, exactly([scale.word]), tailFrom === 0 ? optional(tail) : tail);
  });
  return choice([...below, ...above]);
}

const unsigned = (low: number, high: number): Pattern => choice([inDigits(low, high), inWords(low, high)]);

/** The halves between `low` and `high`, which are not negative. */
function unsignedHalves(low: number, high: number): Pattern {
  const halves = spaced(unsigned(low, high - 1), exactly(half_after));
  return low === 0 ? choice([halves, exactly(half_alone)]) : halves;
}

function everyNumber(low: number, high: number, hasHalves: boolean): Pattern[] {
  const ways: Pattern[] = [];
  if (low < 0) ways.push(spaced(exactly(minus), unsigned(Math.max(1, -high), -low)));
  if (high >= 0) ways.push(unsigned(Math.max(0, low), high));
  if (hasHalves && low < 0) ways.push(spaced(exactly(minus), unsignedHalves(Math.max(0, -high), -low)));
  if (hasHalves && high > 0) ways.push(unsignedHalves(Math.max(0, low), high));
  return ways;
}

function inSteps(low: number, high: number, step: number, hasHalves: boolean): Pattern[] {
  const wholes = phrases(values(low, high, step).map(String));
  const beforeHalf = values(low, high - 1, step).map((value) => `${value + 0.5}`.replace(".5", ""));
  return hasHalves ? [wholes, spaced(phrases(beforeHalf), exactly(half_after))] : [wholes];
}

/** The numbers from `low` to `high`, as digits or as words. With `halves`, also the half above each but `high`. */
export function range(low: number, high: number, step = 1, halves = false): Pattern {
  const hasHalves = halves && low < high;
  const ways = step > 1 ? inSteps(low, high, step, hasHalves) : everyNumber(low, high, hasHalves);
  return { ...spaced(GAP, choice(ways)), isNumber: true };
}

/** The value of a text that a range has matched. */
export function numberIn(text: string): number {
  const folded = fold(text).trim();
  const half = [...half_after, ...half_alone].find((ending) => folded.endsWith(ending)) ?? "";
  const whole = folded.slice(0, folded.length - half.length).trim();
  const size = (Number(withDigits(whole.split(" ")).at(-1)) || 0) + (half ? 0.5 : 0);
  return minus.some((word) => whole.startsWith(word)) ? -size : size;
}
