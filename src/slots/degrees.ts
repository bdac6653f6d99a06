import { z } from "zod";
import type { Sentence } from "./sentence.ts";
import type { SlotType } from "./slot-type.ts";

/** The last number that can be a temperature, and whether it is a step: "by two", "a degree warmer". */
export function readDegrees(sentence: Sentence): { degrees: number; isStep: boolean } | undefined {
  const { tokens, language, shape } = sentence;
  const at = tokens.findLastIndex(
    ({ kind }, index) => kind === "number" && !sentence.around(index, "degrees.other_number"),
  );
  const token = tokens[at];
  if (token?.kind !== "number") {
    const step = language.which(shape, "degrees.named_steps");
    return step ? { degrees: Number(step), isStep: true } : undefined;
  }
  const degrees = token.value + (sentence.precedes(at, "degrees.and_a_half") ? 0.5 : 0);
  return {
    degrees: sentence.follows(at, "level.negative") ? -degrees : degrees,
    isStep: !sentence.isAnswer && !sentence.follows(at, "level.absolute"),
  };
}

export const degrees: SlotType<number> = {
  schema: z.number().min(-1000).max(1000),
  say: (value, language) => language.say("values.degrees", { value }),
  find: (sentence) => ({ values: [readDegrees(sentence)?.degrees] }),
};
