import { WEEKDAYS, type Weekday } from "../../machines/decision.ts";
import { zoned } from "../base/clock.ts";
import type { Alarm } from "./entries.ts";

export const weekdayOf = (date: { dayOfWeek: number }): Weekday => WEEKDAYS[date.dayOfWeek - 1] as Weekday;

/** A time that summer time skips comes an hour later; one that it repeats counts the first time only. */
function momentOf(date: Temporal.PlainDate, time: string, timeZone: string): number {
  return date.toPlainDateTime(time).toZonedDateTime(timeZone, { disambiguation: "compatible" }).epochMilliseconds;
}

/** The first moment after `after` at which it is `time`, on one of `days`. */
export function firstAfter(after: number, time: string, days: readonly Weekday[], timeZone?: string): number {
  const start = zoned(after, timeZone);
  for (let date = start.toPlainDate(); ; date = date.add({ days: 1 })) {
    const moment = momentOf(date, time, start.timeZoneId);
    if (moment > after && days.includes(weekdayOf(date))) return moment;
  }
}

export function nextRing({ time, days, date, after }: Alarm, timeZone?: string): number {
  if (!date) return firstAfter(after, time, days ?? WEEKDAYS, timeZone);
  return momentOf(Temporal.PlainDate.from(date), time, timeZone ?? Temporal.Now.timeZoneId());
}

export const dateOf = (moment: number, timeZone?: string): string => zoned(moment, timeZone).toPlainDate().toString();
