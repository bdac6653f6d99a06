/** Finds in a sentence when something is. */
import type { Language } from "../language/language.ts";
import { readClockTimes, readDays } from "./clock-times.ts";
import type { Sentence } from "./sentence.ts";
import type { Remarks, SlotType } from "./slot-type.ts";
import { hasMoment, namesDay, repeats, sayWhen, type When, whenIn, whenSchema } from "./when.ts";

const DAY_SECONDS = 86_400;
const twoDigits = (value: string | number): string => `${value}`.padStart(2, "0");

/** What the pattern `key` finds in `text`, and the text without it, so that its numbers are not taken for times. */
function take(text: string, key: string, language: Language): [Record<string, string | undefined> | undefined, string] {
  const match = language.pattern(key).exec(text);
  return match ? [match.groups ?? {}, text.replace(match[0], "").replace(/ +/g, " ").trim()] : [undefined, text];
}

function readDate(text: string, language: Language): [When, string] {
  for (const key of ["when.day_then_month", "when.month_then_day", "when.day_of_month"]) {
    const [found, rest] = take(text, key, language);
    if (!found) continue;
    const [, tens = 0, ordinal = ""] = /^(\d+)? ?(.*)$/.exec(found.day ?? "") ?? [];
    const place = language.entry("when.ordinals").split("|").indexOf(ordinal) + 1;
    const day = Number(tens) + (place > 20 ? 30 : place);
    const month = language.which(found.month, "when.months");
    return [{ date: [found.year, month && twoDigits(month), twoDigits(day)].filter(Boolean).join("-") }, rest];
  }
  return [{}, text];
}

/** A number of units, as the pattern `key` finds it: "every other week", "in 3 days". */
function readCount(
  text: string,
  key: string,
  language: Language,
): [unit: string | undefined, count: number, rest: string] {
  const [found, rest] = take(text, key, language);
  const count = Number(language.which(found?.count, "when.counts") ?? Number.parseInt(found?.count ?? "1", 10));
  const [unit, size] = language.which(found?.unit, "when.units")?.split("_") ?? [];
  return [unit, count * Number(size), rest];
}

/** All but the time of day and the weekdays, and the words that are left for those. */
function readCalendar(sentence: Sentence): [When, string] {
  const { tokens, language } = sentence;
  const lengthWhere = (fits: (at: number) => boolean): number | undefined =>
    tokens.flatMap((token, at) => (token.kind === "duration" && fits(at) ? token.value : []))[0];
  const when: When = {};
  const [unit, count, unrepeated] = readCount(sentence.text, "when.repeat", language);
  if (unit) Object.assign(when, { [`every_${unit}`]: count });
  const interval = lengthWhere((at) => sentence.follows(at, "when.before_interval"));
  if (interval && interval < DAY_SECONDS) when.every_seconds = interval;
  const [ahead, days, near] = readCount(unrepeated, "when.ahead", language);
  if (ahead === "days") when.in_days = days;
  else if (!unit && sentence.says("when.next_weekday")) when.in_days = 1;
  const delay = lengthWhere((at) => sentence.around(at, "when.delay"));
  if (delay && !when.in_days) when.in_seconds = delay;
  when.sun = language.which(near, "when.suns") as When["sun"];
  const offset = when.sun && lengthWhere((at) => sentence.precedes(at, "when.beside_sun"));
  if (offset) when.offset_seconds = sentence.has("when.before_sun") ? -offset : offset;
  const [date, rest] = readDate(near, language);
  return [{ ...when, ...date }, rest];
}

/** One entry for each time and day in the sentence. */
function read(sentence: Sentence): { whens: When[] } & Remarks {
  const { language } = sentence;
  const [calendar, text] = readCalendar(sentence);
  const parts = text.split(language.pattern("text.and")).filter((part) => readClockTimes(part.trim(), language).length);
  const found = (parts.length > 1 ? parts.map((part) => part.trim()) : [text]).flatMap((part) => {
    const named = [readDays(part, language), readDays(text, language), [{}]].find(({ length }) => length) ?? [];
    const time = readClockTimes(part, language, sentence.text).at(-1);
    return named.flatMap((day: When): When[] => {
      const { every_days, ...rest } = calendar;
      const weekdays = day.days ?? (day.day && !language.which(day.day, "days.near") ? [day.day] : []);
      if (every_days === 7 && weekdays.length) return [{ ...time, ...rest, days: weekdays as When["days"] }];
      if (every_days && day.days) return day.days.map((one) => ({ ...time, ...calendar, day: one }));
      return [{ ...time, ...(!calendar.date && day), ...calendar }];
    });
  });
  const isKept = found.every((one) => whenSchema.safeParse(one).success) && !sentence.says("when.unkept");
  const isMixed = found.some((one) => (one.every_seconds ?? one.in_seconds) && (one.days ?? one.time ?? namesDay(one)));
  const isOneTooMany = readClockTimes(text, language).length > found.length;
  const isRelative = sentence.has("clock.relative") && !calendar.sun;
  const whens = found.map((one) =>
    whenIn(whenSchema.safeParse(one).data ?? { time: one.time, either_half: one.either_half }),
  );
  return {
    whens,
    caveat: isKept && !isMixed ? undefined : language.say("when.cannot_keep"),
    doubtful: isRelative || sentence.says("clock.elsewhere") || isOneTooMany,
    understood: sentence.text.split(" ").filter((word) => language.holds(word, "clock.words")),
  };
}

const known = new WeakMap<Sentence, ReturnType<typeof read>>();
export const readWhen = (sentence: Sentence): ReturnType<typeof read> => known.getOrInsertComputed(sentence, read);

/** What a model is offered when it sets something. */
export const FOR_SETTING = [
  "time",
  "either_half",
  "days",
  "day",
  "date",
  "sun",
  "in_seconds",
  "every_days",
  "every_months",
];

type WhenSlots = { [Name in keyof When]-?: SlotType<NonNullable<When[Name]>> };

/** The slots that say when something is: spread them into an intent's own. `reader` may look at only a part. */
export function whenSlots(reader: typeof readWhen = readWhen, listed = ["time", "days", "day"]): WhenSlots {
  const slots = Object.entries(whenSchema.shape).map(([name, schema]): [string, SlotType] => [
    name,
    {
      schema: schema.unwrap(),
      picks: true,
      unlisted: !listed.includes(name),
      find(sentence) {
        // "Cancel the alarm in ten minutes" picks nothing out by that.
        if (name === "in_seconds" && listed !== FOR_SETTING) return {};
        const { whens: all, ...remarks } = reader(sentence);
        // With the time still to be asked for, several days would make as many questions.
        const whens = listed === FOR_SETTING && !all.some(hasMoment) ? all.slice(0, 1) : all;
        return { values: whens.map((one) => one[name as keyof When]), ...(name === "time" && remarks) };
      },
      // The first of them speaks for all.
      say: (_, language, { slots, clock }) =>
        Object.keys(whenIn(slots))[0] === name ? sayWhen(whenIn(slots), language, clock) : "",
    },
  ]);
  return Object.fromEntries(slots) as WhenSlots;
}

export type Span = [start: number, end: number];

/** The runs of tokens that the pattern `key` fits. It sees numbers as they are, and never looks inside a name. */
export function spansOf({ tokens, shapes, language }: Sentence, key: string): Span[] {
  const form = tokens.map(({ kind, text }, at) => (kind === "number" ? text : shapes[at])).join(" ");
  return [...form.matchAll(new RegExp(language.pattern(key), "g"))].map(({ index, 0: words }) => {
    const start = form.slice(0, index).split(" ").length - 1;
    return [start, start + words.split(" ").length];
  });
}

const isIn = (spans: Span[], at: number): boolean => spans.some(([start, end]) => at >= start && at < end);
export const only = (sentence: Sentence, spans: Span[]): Sentence =>
  sentence.with(sentence.tokens.filter((_, at) => isIn(spans, at)));
export const without = (sentence: Sentence, spans: Span[]): Sentence =>
  sentence.with(sentence.tokens.filter((_, at) => !isIn(spans, at)));

/** Up to this hour, a bare "at 5" on some other day is in the afternoon, unless it is to wake someone. */
const LAST_AFTERNOON_HOUR = 6;

/** Settles am or pm for what happens by day. With no day named, it stays the next such time. */
export function byDay(when: When): When {
  const { either_half, time, ...rest } = when;
  if (!either_half || !time || when.day === "today" || !(namesDay(when) || repeats(when))) return when;
  const hour = Number(time.slice(0, 2));
  return { time: hour > LAST_AFTERNOON_HOUR ? time : `${hour + 12}${time.slice(2)}`, ...rest };
}
