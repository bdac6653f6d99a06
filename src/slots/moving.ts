/** "Move the seven o'clock alarm to half past": which words pick the thing out, and which say where it goes. */
import { z } from "zod";
import type { Action, Slots } from "../../machines/decision.ts";
import { readClockTimes } from "./clock-times.ts";
import { lengthsIn } from "./durations.ts";
import type { Sentence } from "./sentence.ts";
import type { SlotType } from "./slot-type.ts";
import {
  hasMoment,
  namesDay,
  otherHalf,
  packed,
  packedWhen,
  repeats,
  sayWhen,
  unpacked,
  type When,
  whenIn,
} from "./when.ts";
import { readWhen, spansOf, without } from "./when-reading.ts";

const known = new WeakMap<Sentence, [Sentence, Sentence]>();

function halvesOf(sentence: Sentence): [old: Sentence, next: Sentence] {
  return known.getOrInsertComputed(sentence, () => {
    const [[start] = [sentence.tokens.length]] = spansOf(sentence, "moving.before_new_time");
    return [sentence.slice(0, start), sentence.slice(start)];
  });
}

/** Slots that see only the words before the new time. */
export const beforeMove = <Types extends Record<string, SlotType>>(types: Types): Types =>
  Object.fromEntries(
    Object.entries(types).map(([name, type]): [string, SlotType] => [
      name,
      {
        ...type,
        say: undefined,
        // An answer that gives the new time picks nothing out.
        find:
          type.find &&
          ((sentence, earlier) =>
            sentence.isAnswer && earlier.to ? {} : { ...type.find?.(halvesOf(sentence)[0], earlier), doubtful: false }),
      },
    ]),
  ) as Types;

function shiftIn(sentence: Sentence): number | undefined {
  const [length] = lengthsIn(sentence.with(sentence.tokens, false));
  if (
    !length ||
    !sentence.has("moving.by") ||
    spansOf(sentence, "when.phrase").some(([start, end]) => start <= length.at && length.at < end)
  )
    return undefined;
  return sentence.has("moving.earlier") ? -length.seconds : length.seconds;
}

export const moveSlots = {
  to: {
    schema: packedWhen,
    say: (value, language, { clock }) => sayWhen(unpacked(value) ?? {}, language, clock),
    find(sentence) {
      const { whens, ...remarks } = readWhen(sentence.isAnswer ? sentence : halvesOf(sentence)[1]);
      return { ...remarks, values: [packed(whens[0] ?? {}) || undefined] };
    },
  } satisfies SlotType<string>,
  by_seconds: {
    schema: z.int().min(-604_800).max(604_800),
    say: (seconds, language) =>
      language.say("moving.shift", { length: language.duration(seconds), isEarly: seconds < 0 }),
    find: (sentence, { to }) => ({ values: [to ? undefined : shiftIn(sentence)] }),
  } satisfies SlotType<number>,
  /** `to` is the whole of its times, as a form gives them, and not a change to them. */
  replaces: { schema: z.boolean(), unlisted: true },
  new_name: { schema: z.string().trim().min(1).max(300) },
};

/** The times that the last command set, or moved something to. */
export function whenLeftBy({ slots }: Action): When {
  const { either_half, time, ...days } = whenIn(slots);
  const to = unpacked(`${slots.to}`);
  return to ? { ...(!namesDay(to) && !repeats(to) && days), ...to } : slots.by_seconds ? days : whenIn(slots);
}

/** "On weekdays" or "seven thirty", once the words that `key` finds around it are gone. Any other word leaves nothing. */
export function bareWhen(sentence: Sentence, key: string, last: When): When | undefined {
  const { language } = sentence;
  const words = without(sentence, spansOf(sentence, key));
  const half = language.which(words.text, "moving.halves");
  if (half && last.time) return { time: last.time < "12" === (half === "am") ? last.time : otherHalf(last.time) };
  const minutes = language.which(words.text, "moving.bare_minutes");
  if (minutes && last.time) return { time: `${last.time.slice(0, 3)}${minutes}`, either_half: last.either_half };
  if (!words.tokens.length || without(words, spansOf(words, "moving.bare_when")).tokens.length > 0) return undefined;
  const {
    whens: [when, other],
    caveat,
  } = readWhen(words);
  const isSomething = when && (hasMoment(when) || namesDay(when) || repeats(when));
  return isSomething && !other && !caveat && readClockTimes(words.text, language).length < 2 ? when : undefined;
}

/** The slots of a move, for "no, seven thirty" or "ten minutes later" straight after `last` was set. */
export function correctionOf(sentence: Sentence, last: When): Slots | undefined {
  const picks = { newest: true, time: last.time, either_half: last.either_half };
  if (sentence.has("moving.bare_shift")) return { ...picks, by_seconds: shiftIn(sentence) };
  const name = sentence.language.pattern("moving.call_it").exec(sentence.text)?.groups?.name;
  if (name) return { ...picks, new_name: sentence.asWritten(name) };
  // A lone number or day may be meant for someone else, unless it is marked as a correction or as a time.
  const to = sentence.says("moving.is_for_it") ? bareWhen(sentence, "moving.around_correction", last) : undefined;
  // After "every Tuesday", "no, Wednesday" repeats too.
  if (last.days?.length === 1 && to?.day && to.day !== "today" && to.day !== "tomorrow" && !repeats(to)) {
    return { ...picks, to: packed({ ...to, day: undefined, days: [to.day] }) };
  }
  // What was set for the next such time stays so.
  const floats = to?.time && ![to, last].some((one) => namesDay(one) || repeats(one));
  return to && { ...picks, to: packed({ ...to, ...(floats && { in_days: 0 }) }) };
}

/** "Cancel the first one": what to do, and to which. */
export function byPosition({ language, text }: Sentence): { verb: string; position: number } | undefined {
  const found = language.pattern("moving.by_position").exec(text)?.groups;
  const verb = language.which(found?.verb, "moving.verbs");
  return verb ? { verb, position: Number(language.which(found?.position, "picking.positions")) } : undefined;
}
