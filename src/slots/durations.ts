import { z } from "zod";
import type { Language } from "../language/language.ts";
import type { Sentence } from "./sentence.ts";
import type { SlotType } from "./slot-type.ts";

export const LONGEST_SECONDS = 7 * 86_400;

/** Reads a length of time at the start of `words`: "an hour and a half", "1 hour 15 minutes and 30 seconds". */
export function readDuration(words: string[], language: Language): { seconds: number; length: number } | undefined {
  const fractions = language.entry<Record<string, number>>("duration.fractions");
  const match = (key: string, from: number): RegExpExecArray | null =>
    language.pattern(key, "start").exec(words.slice(from, from + 10).join(" "));
  let seconds = 0;
  let length = 0;
  let lastUnit = Number.POSITIVE_INFINITY;
  for (;;) {
    const from = length > 0 && language.holds(words[length], "text.and") ? length + 1 : length;
    const part = match("duration.part", from);
    if (!part) break;
    const { fraction = "", count = "", before = "", after = "", unit } = part.groups ?? {};
    const size = Number(language.which(unit, "duration.unit_seconds"));
    const isUnclear = length === 0 && language.holds(unit, "duration.short_unit");
    if (size >= lastUnit || isUnclear || language.holds(part[0], "duration.idiom")) break;
    const whole = fractions[fraction] ?? (/^\d/.test(count) ? Number(count) : 1);
    seconds += (whole + (fractions[before] ?? 0) + (fractions[after] ?? 0)) * size;
    length = from + part[0].split(" ").length;
    lastUnit = size;
  }
  if (length === 0) return undefined;
  const rest = (lastUnit === 3600 || lastUnit === 60) && match("duration.rest", length);
  if (!rest) return { seconds: Math.round(seconds), length };
  return {
    seconds: Math.round(seconds + (Number(rest[1]) * lastUnit) / 60),
    length: length + rest[0].split(" ").length,
  };
}

/** In an answer, "ten" is ten minutes. */
export const lengthsIn = ({ tokens, isAnswer }: Sentence): { at: number; seconds: number }[] =>
  tokens.flatMap((token, at) => {
    if (token.kind === "number" && isAnswer) return { at, seconds: Math.round(token.value * 60) };
    return token.kind === "duration" ? { at, seconds: token.value } : [];
  });

export const isLength = (seconds: number): boolean => seconds > 0 && seconds <= LONGEST_SECONDS;

/** A length of time, in seconds. */
export const duration: SlotType<number> = {
  schema: z.int().min(1),
  say: (seconds, language) => language.duration(seconds),
  find(sentence) {
    const lengths = lengthsIn(sentence).map(({ seconds }) => seconds);
    if (sentence.has("duration.negative") || !lengths.every(isLength)) {
      return { reason: sentence.language.say("values.bad_length") };
    }
    // Two lengths that are not listed are a correction or a delay.
    const isList = sentence.has("duration.listed");
    const doubtful = (lengths.length > 1 && !isList) || (lengths.length > 0 && sentence.has("duration.stray_number"));
    return { values: isList ? lengths : lengths.slice(-1), doubtful };
  },
};
