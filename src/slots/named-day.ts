/**
 * A day as it was named, since what is understood does not depend on the clock: "P3D" or "-P1W" from today, "fri",
 * "2027-03-01", "--03-01", "---15", "--11-thu4" for the fourth Thursday, or "easter-2". All but the first two may end
 * in " 2027", or in " next" for next year.
 */
import { gregorianEaster } from "date-easter";
import { z } from "zod";
import { WEEKDAYS, type Weekday } from "../../machines/decision.ts";
import type { Language } from "../language/language.ts";
import type { SlotType } from "./slot-type.ts";

const WEEKDAY = `(?:${WEEKDAYS.join("|")})`;
const FORM = new RegExp(
  `^(?:(?<offset>-?P\\d{1,5}[DWMY])|(?<weekday>${WEEKDAY})|(?:(?<full>\\d{4})-|--)(?<month>\\d\\d)?-(?:(?<day>\\d\\d)|(?<nth>${WEEKDAY}[1-4]))|easter(?<easter>[+-]\\d\\d?))(?: (?<year>\\d{4}|next))?$`,
);

const twoDigits = (value: string | number): string => `${value}`.padStart(2, "0");

function readDay(said: string, language: Language): string | undefined {
  const text = language.rewritten(said, "named_day.plain");
  const groups = (key: string): Record<string, string> | undefined => language.pattern(key).exec(text)?.groups;
  const year = groups("named_day.year")?.year ?? (language.holds(text, "named_day.next_year") ? "next" : undefined);
  const inYear = (day: string): string => (year ? `${day} ${year}` : day);
  const date = groups("named_day.day_first") ?? groups("named_day.month_first") ?? groups("named_day.month_alone");
  if (date) {
    const months = language.entry<string[]>("named_day.months");
    const month = 1 + months.findIndex((name) => language.compiled(name).test(`${date.month}`));
    return inYear(`--${twoDigits(month)}-${twoDigits(date.day ?? 1)}`);
  }
  const offset = groups("named_day.offset");
  const sign = language.holds(text, "named_day.past") ? "-" : "";
  if (offset) return `${sign}P${offset.count}${language.which(offset.unit, "named_day.units")}`;
  const fixed = language
    .entry<[string, string][]>("named_day.fixed")
    .find(([, words]) => language.compiled(words).test(text));
  if (fixed) return inYear(fixed[0]);
  const ofMonth = groups("named_day.day_alone")?.day;
  return ofMonth ? `---${twoDigits(ofMonth)}` : language.which(text, "days.names");
}

export const namedDay: SlotType<string> = {
  schema: z.string().regex(FORM),
  find({ text, language }) {
    const day = readDay(text, language);
    return day
      ? { values: [day], understood: text.split(" ").filter((word) => language.holds(word, "named_day.word")) }
      : {};
  },
};

const daysTo = (weekday: string, from: Temporal.PlainDate): number =>
  (WEEKDAYS.indexOf(weekday as Weekday) + 8 - from.dayOfWeek) % 7;

/** The first such day from `today` on, or the last up to it. Nothing, for the likes of 30 February. */
export function dateOf(named: string, today: Temporal.PlainDate, isPast = false): Temporal.PlainDate | undefined {
  const { offset, weekday, full, month, day, nth, easter, year: given = full } = FORM.exec(named)?.groups ?? {};
  if (offset) return today.add(offset);
  if (weekday) return today.add({ days: daysTo(weekday, today) - (isPast ? 7 : 0) });
  function within(around: Temporal.PlainDate): Temporal.PlainDate | undefined {
    const { year } = around;
    if (easter) return Temporal.PlainDate.from(gregorianEaster(year).toString()).add({ days: Number(easter) });
    const fields = { year, month: Number(month ?? around.month), day: Number(day ?? 1) };
    if (!fields.month || !fields.day) return undefined;
    const date = Temporal.PlainDate.from(fields);
    if (date.day !== fields.day || date.month !== fields.month) return undefined;
    return nth ? date.add({ days: daysTo(nth.slice(0, 3), date), weeks: Number(nth.at(-1)) - 1 }) : date;
  }
  if (given) return within(today.with({ year: given === "next" ? today.year + 1 : Number(given) }));
  const way = isPast ? -1 : 1;
  // A 29 February can be eight years away.
  return Array.from({ length: 9 }, (_, step) =>
    within(today.add({ [month || easter ? "years" : "months"]: step * way })),
  ).find((date) => date && Temporal.PlainDate.compare(date, today) * way >= 0);
}
