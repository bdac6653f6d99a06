/** A length may be a timer's own, a change to it, or the way to tell it from others. */
import { z } from "zod";
import { duration, isLength, lengthsIn } from "../../slots/durations.ts";
import { all, ownName } from "../../slots/picking.ts";
import type { Sentence } from "../../slots/sentence.ts";
import type { SlotType } from "../../slots/slot-type.ts";
import { isDelayAt } from "../../slots/timing.ts";

export const name = ownName({ noun: "timers.noun", before: "timers.before_name", notNames: "timers.not_names" });

export const every = all({ cue: "timers.all" }, ["name", "seconds", "start_seconds", "position"]);

export const ofLength: SlotType<number> = {
  ...duration,
  picks: true,
  find: (sentence) => ({ values: [lengthsIn(sentence).find(({ at }) => !isDelayAt(sentence, at))?.seconds] }),
};

function changeIn(sentence: Sentence): { at: number; seconds: number } | undefined {
  const lengths = lengthsIn(sentence);
  const change = lengths.find(({ at }) => !sentence.around(at, "timers.own_length"));
  return change ?? (sentence.has("timers.extended_for") ? lengths.at(-1) : undefined);
}

/** Below zero, it takes time off. */
export const change: SlotType<number> = {
  schema: z.int(),
  say: (seconds, language) =>
    seconds < 0 ? language.say("values.minus", { value: language.duration(seconds) }) : language.duration(seconds),
  find(sentence) {
    const seconds = changeIn(sentence)?.seconds;
    if (seconds !== undefined && !isLength(seconds)) return { reason: sentence.language.say("values.bad_length") };
    return { values: [seconds && (sentence.has("timers.take_off") ? -seconds : seconds)] };
  },
};

export const newLength: SlotType<number> = {
  ...duration,
  find: (sentence) => ({ values: [changeIn(sentence)?.seconds || undefined] }),
};

export const startedWith: SlotType<number> = {
  schema: duration.schema,
  picks: true,
  find(sentence, earlier) {
    const isChange = (at: number): boolean => at === changeIn(sentence)?.at && earlier.seconds !== undefined;
    return { values: [lengthsIn(sentence).find(({ at }) => !isChange(at))?.seconds] };
  },
};
