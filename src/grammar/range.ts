/** Number ranges as patterns, built digit by digit so that a wide range stays small. */
import { SCALES, spellNumber } from "./numbers.ts";
import { choice, GAP, optional, type Pattern, phrases, sequence, spaced, trie } from "./pattern.ts";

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
    const head = from === 1 ? choice([inWords(from, to), optional(exactly(["a"]))]) : inWords(from, to);
    if (tailTo === 0) return spaced(head, exactly([scale.word]));
    const tail = spaced(optional(exactly(["and"])), inWords(Math.max(tailFrom, 1), tailTo));
    return spaced(head, exactly([scale.word]), tailFrom === 0 ? optional(tail) : tail);
  });
  return choice([...below, ...above]);
}

const unsigned = (low: number, high: number): Pattern => choice([inDigits(low, high), inWords(low, high)]);

/** The whole numbers from `low` to `high`, as digits or as words. */
export function range(low: number, high: number, step = 1): Pattern {
  if (step > 1) return spaced(GAP, phrases(values(low, high, step).map(String)));
  const negative = low < 0 ? [spaced(exactly(["minus", "negative"]), unsigned(Math.max(1, -high), -low))] : [];
  return spaced(GAP, choice([...negative, ...(high >= 0 ? [unsigned(Math.max(0, low), high)] : [])]));
}
