/** The moments at which a booking comes due. */
import { WEEKDAYS, type Weekday } from "../../machines/decision.ts";
import { zoned } from "../base/clock.ts";
import type { GeneralSettings } from "../base/settings-fields.ts";
import { type Booking, isRepeating } from "./entries.ts";
import { sunMoment } from "./sun.ts";

export type Place = Pick<GeneralSettings, "time_zone" | "latitude" | "longitude">;

/** Enough to see through a polar night. */
const MOST_DATES = 400;

export const weekdayOf = (date: { dayOfWeek: number }): Weekday => WEEKDAYS[date.dayOfWeek - 1] as Weekday;
export const dayOf = (moment: number, place: Place): Temporal.PlainDate => zoned(moment, place.time_zone).toPlainDate();
export const timeOf = (moment: number, place: Place): string =>
  zoned(moment, place.time_zone).toPlainTime().toString({ smallestUnit: "minute" });

/** A time that summer time skips comes an hour later; one that it repeats counts the first time only. */
function momentOn(date: Temporal.PlainDate, { time, sun, offsetSeconds = 0 }: Booking, place: Place): number {
  const zone = place.time_zone ?? Temporal.Now.timeZoneId();
  const moment = date.toPlainDateTime(time ?? "12:00").toZonedDateTime(zone, { disambiguation: "compatible" });
  return sun ? sunMoment(sun, moment.epochMilliseconds, place) + offsetSeconds * 1000 : moment.epochMilliseconds;
}

function* datesFrom(from: Temporal.PlainDate, booking: Booking): Generator<Temporal.PlainDate> {
  const { date, days = WEEKDAYS, everyDays, everyMonths } = booking;
  const first = date ? Temporal.PlainDate.from(date) : from;
  const [unit, step] = everyMonths ? (["months", everyMonths] as const) : (["days", everyDays ?? 1] as const);
  const passed = Math.max(0, Math.floor(first.until(from, { largestUnit: unit })[unit] / step));
  for (let count = passed; count < passed + MOST_DATES; count++) {
    const day = first.add({ [unit]: count * step });
    if (days.includes(weekdayOf(day))) yield day;
  }
}

/** In order. One that does not repeat has its one moment, even when that has passed. */
export function* ringsOf(booking: Booking, place: Place): Generator<number> {
  const { endsAt, everySeconds, date, after, skips } = booking;
  if (endsAt !== undefined) {
    const step = (everySeconds ?? 0) * 1000;
    yield step && after >= endsAt ? endsAt + (Math.floor((after - endsAt) / step) + 1) * step : endsAt;
    return;
  }
  const isOnce = date && !isRepeating(booking);
  // Hours after sunset may fall on the next day.
  const from = dayOf(after, place).subtract({ days: booking.sun ? 1 : 0 });
  for (const day of isOnce ? [Temporal.PlainDate.from(date)] : datesFrom(from, booking)) {
    const moment = momentOn(day, booking, place);
    if (isOnce ? moment : moment > after && !skips?.includes(dayOf(moment, place).toString())) yield moment;
  }
}

/** Infinity if there is none, as for sunset with no place set. */
export const nextRing = (booking: Booking, place: Place): number =>
  ringsOf(booking, place).next().value ?? Number.POSITIVE_INFINITY;
