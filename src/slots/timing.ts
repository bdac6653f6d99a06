/** When a command is to be carried out, and for how long. */
import { duration, LONGEST_SECONDS } from "./durations.ts";
import { isLevelAt } from "./levels.ts";
import type { Sentence } from "./sentence.ts";
import type { SlotType } from "./slot-type.ts";

interface Timing {
  delay_seconds?: number;
  for_seconds?: number;
}

export const isDelayAt = (sentence: Sentence, at: number): boolean =>
  sentence.tokens[at]?.kind === "duration" &&
  (sentence.follows(at, "timing.before_delay") || sentence.precedes(at, "timing.after_delay"));

/** Nothing, if the sentence asks for a time that Pika can't keep. */
export function readTiming(sentence: Sentence, canLast: boolean): Timing | undefined {
  if (sentence.has("timing.condition")) return undefined;
  const timing: Timing = {};
  for (const [at, token] of sentence.tokens.entries()) {
    if (token.kind === "number" && sentence.follows(at, "timing.before_hour") && !isLevelAt(sentence, at)) return;
    if (token.kind !== "duration") continue;
    const isDelay = isDelayAt(sentence, at);
    const isLasting = canLast && sentence.follows(at, "timing.before_lasting");
    if (token.value > LONGEST_SECONDS || (isDelay ? timing.delay_seconds : !isLasting)) return undefined;
    timing[isDelay ? "delay_seconds" : "for_seconds"] = token.value;
  }
  return timing;
}

export function timingSlots(canLast: boolean): Record<string, SlotType<number>> {
  const slot = (key: keyof Timing): SlotType<number> => ({
    schema: duration.schema,
    find(sentence) {
      const timing = readTiming(sentence, canLast);
      return timing ? { values: [timing[key] || undefined] } : { caveat: sentence.language.say("values.no_schedule") };
    },
  });
  return { delay_seconds: slot("delay_seconds"), ...(canLast && { for_seconds: slot("for_seconds") }) };
}
