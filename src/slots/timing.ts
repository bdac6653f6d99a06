/** When a command is to be carried out, and for how long. */

import type { Slots } from "../../machines/decision.ts";
import { duration, LONGEST_SECONDS } from "./durations.ts";
import { isLevelAt } from "./levels.ts";
import type { Sentence } from "./sentence.ts";
import type { Remarks, SlotType } from "./slot-type.ts";
import { hasMoment, packed, packedWhen, repeats } from "./when.ts";
import { byDay, only, readWhen, spansOf, without } from "./when-reading.ts";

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

export function timingSlots(canLast: boolean): Record<string, SlotType> {
  const slot = (key: keyof Timing): SlotType<number> => ({
    schema: duration.schema,
    find(sentence) {
      const timing = readTiming(sentence, canLast);
      return timing ? { values: [timing[key] || undefined] } : { caveat: sentence.language.say("values.no_schedule") };
    },
  });
  const moment = { schema: packedWhen };
  return {
    delay_seconds: slot("delay_seconds"),
    scheduled_for: moment,
    ...(canLast && { for_seconds: slot("for_seconds"), until_time: { ...moment, unlisted: true } }),
  };
}

export interface Scheduled extends Remarks {
  /** The command without the words that say when. */
  rest: Sentence;
  /** The timing slots, for each time that was named. */
  timings: Pick<Slots, "scheduled_for" | "until_time">[];
}

/** Parts "at 7 every day" and "until noon" from a command, so that no skill needs to know those words. */
export function readScheduled(sentence: Sentence): Scheduled | undefined {
  const endings = spansOf(sentence, "when.ending");
  const open = without(sentence, endings);
  const spans = spansOf(open, "when.phrase");
  if (spans.length + endings.length === 0 || sentence.has("when.may_be_level")) return undefined;
  const { whens, caveat, doubtful } = readWhen(only(open, spans));
  const [end] = readWhen(
    only(
      sentence,
      endings.map(([start, end]) => [start + 1, end]),
    ),
  ).whens;
  const until_time = end && hasMoment(end) ? packed(end) : undefined;
  if (spans.length > 0 ? !whens.every(hasMoment) : !until_time) return undefined;
  return {
    rest: without(open, spans),
    timings: whens.map((one) => ({
      ...(spans.length > 0 && { scheduled_for: packed(byDay(one)) }),
      ...(until_time && { until_time }),
    })),
    caveat,
    // Am or pm was guessed, and a wrong guess would come back day after day.
    doubtful: doubtful || whens.some((one) => one.either_half && repeats(one)),
  };
}
