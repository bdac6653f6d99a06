/** Times of day and days of the week. */
import { z } from "zod";
import { WEEKDAYS, type Weekday } from "../../machines/decision.ts";
import type { Language } from "../language/language.ts";
import type { Sentence } from "./sentence.ts";
import type { SlotType } from "./slot-type.ts";

export interface When {
  /** "HH:MM" on the 24-hour clock. */
  time?: string;
  /** Neither am nor pm was said, so `time` is the one before noon and may mean twelve hours later. */
  either_half?: boolean;
  /** The weekdays on which it repeats. */
  days?: Weekday[];
  day?: Weekday | "today" | "tomorrow";
}

export function halfOfDay(text: string, hour: number, language: Language): string | undefined {
  const part = language.which(text, "clock.parts_of_day");
  if (part === "night") return hour === 12 || hour < 5 ? "am" : "pm";
  if (part === "waking") return hour >= 4 && hour <= 11 ? "am" : undefined;
  return part;
}

/** `whole` may say which half of the day is meant, where `text` is only a part of it. */
export function readClockTimes(text: string, language: Language, whole = text): When[] {
  const standsAsTime = (before: string, after: string): boolean =>
    !language.holds(after, "clock.never_after_bare", "start") &&
    (language.holds(before, "clock.before_bare", "end") || language.holds(after, "clock.after_bare", "start"));
  const offsets = language.entry<Record<string, number>>("clock.offsets");
  return [...text.matchAll(new RegExp(language.pattern("clock.time"), "g"))].flatMap((match): When[] => {
    const { offset, back, half, hour: head = "", exact, unit, minute: spoken, oclock, mark } = match.groups ?? {};
    const isNamed = !/\d/.test(head);
    const isJoined = !isNamed && head.length > 2;
    const isMarked = isNamed || Boolean(offset ?? half ?? exact ?? unit ?? spoken ?? oclock ?? mark);
    const [before, after] = [text.slice(0, match.index), text.slice(match.index + match[0].length)];
    if (!isMarked && !standsAsTime(before.trim(), after.trim())) return [];

    const hour = isNamed ? 12 : Number(isJoined ? head.slice(0, -2) : head);
    const minute = Number(isJoined ? head.slice(-2) : (exact ?? unit ?? spoken ?? 0));
    if (hour > 23 || minute > 59) return [];
    const word = isNamed ? head : mark;
    const said = word && (language.holds(word, "clock.am") ? "am" : "pm");
    const is24 = hour > 12 || hour === 0 || (head.startsWith("0") && !said);
    const side = said || halfOfDay(text, hour, language) || halfOfDay(whole, hour, language);
    const shift = offsets[offset ?? half ?? ""] ?? Number.parseInt(offset ?? "0", 10);
    const start = (is24 ? hour : (hour % 12) + (side === "pm" ? 12 : 0)) * 60 + minute;
    const span = is24 || side ? 1440 : 720;
    const total = (((start + (back ? -shift : shift)) % span) + span) % span;
    const time = [Math.floor(total / 60), total % 60].map((part) => `${part}`.padStart(2, "0")).join(":");
    return [span === 720 ? { time, either_half: true } : { time }];
  });
}

function weekdaysIn(text: string, language: Language): Weekday[] {
  const dayOf = (word?: string): number => WEEKDAYS.indexOf(language.which(word, "days.names") as Weekday);
  const days = text.split(" ").map(dayOf);
  const [first = -1, last = -1] = language.pattern("days.span").exec(text)?.slice(1).map(dayOf) ?? [];
  return WEEKDAYS.filter(
    (_, at) =>
      days.includes(at) ||
      (first >= 0 && last >= 0 && (at - first + 7) % 7 <= (last - first + 7) % 7) ||
      language.holds(text, at < 5 ? "days.working" : "days.weekend"),
  );
}

/** One entry if it repeats, else one for each day that was named. */
function readDays(text: string, language: Language): When[] {
  const [wanted = "", spared = ""] = text.split(language.pattern("days.except"));
  const named = weekdaysIn(wanted, language);
  const repeats = language.holds(wanted, "days.repeating") || named.length > 2;
  if (language.holds(wanted, "days.daily") || (repeats && named.length)) {
    const left = weekdaysIn(spared, language);
    return [{ days: (named.length ? named : [...WEEKDAYS]).filter((day) => !left.includes(day)) }];
  }
  const near = language.which(text, "days.near") as When["day"];
  return named.length ? named.map((day) => ({ day })) : near ? [{ day: near }] : [];
}

/** One entry for each time and day in the sentence. */
function readWhen({ text, language }: Sentence): When[] {
  const parts = text.split(language.pattern("text.and")).filter((part) => readClockTimes(part.trim(), language).length);
  return (parts.length > 1 ? parts.map((part) => part.trim()) : [text]).flatMap((part) => {
    const days = [readDays(part, language), readDays(text, language), [{}]].find((found) => found.length) ?? [];
    const time = readClockTimes(part, language, text).at(-1);
    return (time ? days : days.slice(0, 1)).map((day) => ({ ...time, ...day }));
  });
}

const read = new WeakMap<Sentence, When[]>();

const partOfWhen = <Key extends keyof When>(key: Key, schema: z.ZodType<NonNullable<When[Key]>>) =>
  ({
    schema,
    picks: true,
    find: (sentence) => ({ values: read.getOrInsertComputed(sentence, readWhen).map((one) => one[key] ?? undefined) }),
  }) satisfies SlotType<NonNullable<When[Key]>>;

const time = partOfWhen("time", z.iso.time({ precision: -1 }));

/** The four slots that say when something is: spread them into an intent's own. */
export const when = {
  time: {
    ...time,
    say: (value, language, { slots, clock }) => language.time(value, slots.either_half ? "either" : clock),
    find(sentence) {
      const { text, language } = sentence;
      const { values } = time.find(sentence);
      const isOneTooMany = readClockTimes(text, language).length > values.length;
      return {
        values,
        caveat: sentence.says("clock.date") ? language.say("values.no_dates") : undefined,
        doubtful: sentence.has("clock.relative") || sentence.says("clock.elsewhere") || isOneTooMany,
        understood: text.split(" ").filter((word) => language.holds(word, "clock.words")),
      };
    },
  } satisfies SlotType<string>,
  either_half: partOfWhen("either_half", z.boolean()),
  days: partOfWhen("days", z.array(z.enum(WEEKDAYS)).max(7)),
  day: partOfWhen("day", z.enum([...WEEKDAYS, "today", "tomorrow"])),
};
