/** From what was said to a booking's times, and back. */
import { WEEKDAYS } from "../../machines/decision.ts";
import { PikaError } from "../base/errors.ts";
import type { Language } from "../language/language.ts";
import { namesDay, timesOf, type When } from "../slots/when.ts";
import type { Booking } from "./entries.ts";
import { dayOf, nextRing, type Place, ringsOf, timeOf, weekdayOf } from "./ring-times.ts";

export interface Present {
  now: number;
  settings: Place;
  language: Language;
}

const NIGHT_ENDS = "04:00";
/** A leap day may be eight years off. */
const MOST_MONTHS_AHEAD = 100;

/** The dates that `when` may mean for something at `time`, the nearest first. */
function* datesMeant(when: When, time: string, { now, settings }: Present): Generator<Temporal.PlainDate> {
  const { day, date, in_days = 0 } = when;
  const today = dayOf(now, settings);
  if (date) {
    const [dayOfMonth = 1, month, year] = date.split("-").reverse().map(Number);
    for (let months = 0; months < (year ? 1 : MOST_MONTHS_AHEAD); months++) {
      const one = (year ? today.with({ year, month }) : today.add({ months })).with({ day: dayOfMonth });
      if (one.day === dayOfMonth && one.month === (month ?? one.month)) yield one;
    }
  } else if (day === "today" || day === "tomorrow") {
    // Said in the small hours, "tomorrow morning" is the one that is coming.
    if (day === "today" || (timeOf(now, settings) < NIGHT_ENDS && time < "12:00")) yield today;
    if (day === "tomorrow") yield today.add({ days: 1 });
  } else {
    const ahead = today.add({ days: in_days });
    // "Monday next week" is in that week, whichever day this is.
    const start = day && in_days >= 7 ? ahead.subtract({ days: ahead.dayOfWeek - 1 }) : ahead;
    for (let days = 0; days <= 7; days++) {
      if (!day || weekdayOf(start.add({ days })) === day) yield start.add({ days });
    }
  }
}

/** The times of a new booking. With no am or pm, today's is the next such time, and another day's is in the morning. */
export function aim(when: When, present: Present): Omit<Booking, "clockWasSet"> {
  const { now, settings, language } = present;
  const { sun, days, in_seconds, every_seconds: everySeconds } = when;
  const wait = in_seconds ?? everySeconds;
  if (wait) return { endsAt: now + wait * 1000, everySeconds, after: now };
  if (sun && (settings.latitude === undefined || settings.longitude === undefined)) {
    throw new PikaError("no_place", language.say("when.no_place"));
  }
  const base = { sun, offsetSeconds: when.offset_seconds, after: now };
  const times = sun
    ? [undefined]
    : timesOf(when).slice(0, days?.length || (namesDay(when) && when.day !== "today" && when.in_days !== 0) ? 1 : 2);
  if (days?.length) return { ...base, time: times[0], days: WEEKDAYS.filter((day) => days.includes(day)) };
  const ring = (one: Omit<Booking, "clockWasSet">): number => nextRing({ ...one, clockWasSet: false }, settings);
  const options = times.flatMap((time) =>
    [...datesMeant(when, time ?? (sun === "sunrise" ? "06:00" : "18:00"), present).take(3)].map((date) => ({
      ...base,
      time,
      date: date.toString(),
    })),
  );
  if (options.length === 0) throw new PikaError("bad_date", language.say("when.no_such_date"));
  const [first] = options
    .filter((one) => ring(one) > now && Number.isFinite(ring(one)))
    .sort((a, b) => ring(a) - ring(b));
  if (!first) throw new PikaError("time_passed", language.say("when.passed", { isToday: when.day === "today" }));
  return { ...first, everyDays: when.every_days, everyMonths: when.every_months };
}

/** The slots that mean this booking. */
export function whenOf(booking: Booking, { now, settings }: Present): When {
  const { time, sun, days, endsAt, everySeconds, everyDays, everyMonths } = booking;
  const ring = nextRing(booking, settings);
  const at = { time, sun, offset_seconds: booking.offsetSeconds };
  if (everySeconds) return { every_seconds: everySeconds };
  if (endsAt) return { in_seconds: Math.max(1, Math.ceil((endsAt - now) / 1000)) };
  if (days || !Number.isFinite(ring)) return { ...at, days };
  const date = dayOf(ring, settings);
  const ahead = dayOf(now, settings).until(date).days;
  const day =
    ahead > 7 || everyMonths
      ? { date: date.toString().slice(ahead > 365 ? 0 : 5) }
      : { day: (["today", "tomorrow"] as const)[ahead] ?? weekdayOf(date) };
  return { ...at, ...day, every_days: everyDays, every_months: everyMonths };
}

/** The booking's next ring on the day that `when` names, or with no day its next of all. */
export function ringMeant(booking: Booking, when: When, present: Present): number | undefined {
  const { settings } = present;
  const first = nextRing(booking, settings);
  if (!Number.isFinite(first) || !namesDay(when)) return first;
  const dates = [...datesMeant(when, timeOf(first, settings), present).take(when.in_days && !when.day ? 1 : 2)].map(
    String,
  );
  return ringsOf(booking, settings).find((ring) => dates.includes(dayOf(ring, settings).toString()));
}
