import { z } from "zod";
import type { Sentence } from "./sentence.ts";
import type { SlotType } from "./slot-type.ts";

interface Level {
  percent: number;
  /** "By 10", not "to 10". */
  isStep: boolean;
  /** A number with no "percent" after it. */
  isBare: boolean;
}

/** Whether the number at `at` is a level, as opposed to a time, a count or part of a name. */
export function isLevelAt(sentence: Sentence, at: number): boolean {
  const token = sentence.tokens[at];
  if (token?.kind !== "number" || sentence.precedes(at, "level.other_unit")) return false;
  if (sentence.precedes(at, "level.percent")) return true;
  if (token.value >= 1000 && !sentence.follows(at, "level.before_large")) return false;
  if (sentence.isAnswer || sentence.follows(at, "level.before")) return true;
  // "Lights off at 7" names an hour, and "lamp 2" a lamp.
  const isSmall = token.value <= 12;
  if (sentence.follows(at, "level.before_unclear")) return !isSmall || sentence.has("level.quantity");
  return sentence.tokens.length === 1 || (!isSmall && sentence.precedes(at, "level.after"));
}

/** The last level in the sentence. It may lie outside 0 to 100. */
export function readLevel(sentence: Sentence): Level | undefined {
  const { tokens, language, isAnswer } = sentence;
  const at = tokens.findLastIndex((_, index) => isLevelAt(sentence, index));
  const token = tokens[at];
  if (token?.kind === "number") {
    return {
      percent: Math.round(token.value) * (sentence.follows(at, "level.negative") ? -1 : 1),
      isStep: !isAnswer && !sentence.follows(at, "level.absolute"),
      isBare: !sentence.precedes(at, "level.percent"),
    };
  }
  const named = ["level.named", ...(isAnswer ? ["level.named_in_answer"] : [])]
    .flatMap((key) => language.entry<[number, string][]>(key))
    .find(([, words]) => language.compiled(words).test(sentence.shape));
  return named && { percent: named[0], isStep: sentence.has("level.named_step"), isBare: false };
}

const isPercent = (value: number): boolean => value >= 0 && value <= 100;

/** Which of these intents a level asks for, whatever was guessed: "up 20%" is not "to 20%". */
export function intentForLevel(
  sentence: Sentence,
  guess: string,
  { up, down, set }: Record<"up" | "down" | "set", string>,
): string | undefined {
  const level = readLevel(sentence);
  if (!level?.isStep || !isPercent(level.percent)) return level && set;
  const [isUp, isDown] = [sentence.has("level.up"), sentence.has("level.down")];
  if (isUp !== isDown) return isUp ? up : down;
  return guess === up || guess === down ? guess : set;
}

/** "Speed 3" is a notch of a fan's own, and Pika does not know how many it has. */
const MOST_NOTCHES = 6;

/** A level or a step, in percent. A small bare number is a `notch` of unknown size, or counts to 10 as on a `dial`. */
export const percent = (smallNumbers?: "notch" | "dial"): SlotType<number> => ({
  schema: z.int().min(0).max(100),
  say: (value, language) => language.say("values.percent", { value }),
  find(sentence) {
    const level = readLevel(sentence);
    if (!level) return {};
    const { percent, isBare, isStep } = level;
    if (!isPercent(percent)) return { reason: sentence.language.say("values.out_of_range", { min: 0, max: 100 }) };
    if (smallNumbers === "notch" && isBare && percent > 0 && percent <= MOST_NOTCHES) {
      return { reason: sentence.language.say("values.no_notches") };
    }
    // "Up to 10" is the top of the dial.
    const isOnDial = smallNumbers === "dial" && isBare && percent < (!isStep && sentence.has("level.up") ? 11 : 10);
    return { values: [isOnDial ? percent * 10 : percent] };
  },
});

/** A whole number that stands for nothing else. */
export const wholeNumber = (min: number, max: number): SlotType<number> => ({
  schema: z.int().min(min).max(max),
  say: String,
  find({ tokens, language }) {
    const value = tokens.flatMap((token) => (token.kind === "number" ? token.value : [])).at(-1);
    if (value === undefined || (Number.isInteger(value) && value >= min && value <= max)) return { values: [value] };
    return { reason: language.say("values.out_of_range", { min, max }) };
  },
});
