/** What time does to the agenda: things come due, and the clock jumps. */
import type { Action } from "../../machines/decision.ts";
import type { PikaEvent } from "../../machines/events.ts";
import type { GeneralSettings } from "../base/settings-fields.ts";
import { capitalised, type Language } from "../language/language.ts";
import { type Booking, type Entries, idOf, isRepeating, msLeft, type Timer, timerTitle } from "./entries.ts";
import { dayOf, nextRing, type Place, ringsOf, timeOf } from "./ring-times.ts";

/** Later than this, as after a power cut, a bell would only confuse, so Pika says what it missed. */
export const LATEST_MS = 15 * 60_000;
export const DAY_MS = 24 * 3600_000;
/** The first release skips an alarm's ring by moving its `after` up to a week ahead. */
export const FURTHEST_SKIP_MS = 8 * DAY_MS;
const MOST_UNHEARD = 10;

export interface Jump {
  ms: number;
  /** The time after it. */
  now: number;
  /** The clock ran unset until this jump, so what was worked out on a set clock has been right all along. */
  isCorrection: boolean;
}

function bookingAfterJump(booking: Booking, { ms, now, isCorrection }: Jump, place: Place): Booking {
  const { endsAt, after, date, clockWasSet } = booking;
  if (endsAt !== undefined) {
    return clockWasSet && isCorrection
      ? booking
      : { ...booking, endsAt: endsAt + ms, after: after + ms, clockWasSet: false };
  }
  const ring = nextRing(booking, place);
  if (clockWasSet || (ring >= now - LATEST_MS && ms > -DAY_MS)) return booking;
  if (!date || isRepeating(booking)) return { ...booking, after: now };
  // A far date was named, and not worked out from the clock.
  if (ring - after > FURTHEST_SKIP_MS) return booking;
  // It was aimed by a wrong clock, so it is aimed afresh at its time of day.
  const afresh = nextRing({ ...booking, date: undefined, after: now }, place);
  return Number.isFinite(afresh) ? { ...booking, date: dayOf(afresh, place).toString(), after: now } : booking;
}

/** Timers keep their length through a jump of the clock, and alarms their time of day. */
export function afterJump(entries: Entries, jump: Jump, place: Place): Entries {
  const moved = (timer: Timer): Timer =>
    timer.clockWasSet && jump.isCorrection ? timer : { ...timer, endsAt: timer.endsAt + jump.ms, clockWasSet: false };
  const bookings = entries.bookings.map((booking) => bookingAfterJump(booking, jump, place));
  return { ...entries, timers: entries.timers.map(moved), bookings };
}

/** What "snooze" would bring back. */
export interface Rung {
  kind: "timer" | "alarm" | "reminder";
  /** A timer's name, or a reminder's words. */
  name?: string;
  seconds?: number;
  at: number;
}

export interface Due {
  /** Names this one ring of this one entry. */
  key: string;
  event: PikaEvent;
  rung?: Rung;
}

/** The skill behind this action decides whether it is too late, and tries again if the command fails. */
function errandEvent(errand: Action, lateMs: number, tries = 0): PikaEvent {
  const slots = { order: JSON.stringify(errand), is_late: lateMs > LATEST_MS, tries };
  return { type: "delayed.due", actions: [{ intent: "run_scheduled", targets: [], slots }] };
}

function timerDue(timer: Timer, now: number, language: Language): Due {
  const { id: key, errand, endsAt, name } = timer;
  const title = timerTitle(timer, language);
  if (errand) return { key, event: errandEvent(errand, now - endsAt, timer.tries) };
  if (now - endsAt > LATEST_MS) {
    return { key, event: { type: "notice.posted", text: language.say("agenda.missed_timer", { title }) } };
  }
  const rung = { kind: "timer", name, seconds: timer.startSeconds, at: now } as const;
  return { key, event: { type: "bell.due", label: capitalised(title) }, rung };
}

/** Its last ring up to now. */
function lastRing(booking: Booking, now: number, place: Place): number {
  const recent = nextRing({ ...booking, after: Math.max(booking.after, now - LATEST_MS) }, place);
  return recent <= now
    ? recent
    : (ringsOf(booking, place)
        .filter((ring) => ring <= now)
        .toArray()
        .at(-1) as number);
}

function bookingDue(booking: Booking, ring: number, now: number, settings: GeneralSettings, language: Language): Due {
  const { errand, text, name } = booking;
  const key = `${idOf(booking)}-${ring}`;
  const isMissed = now - ring > LATEST_MS;
  const time = language.time(booking.time ?? timeOf(ring, settings), settings.clock);
  if (errand) return { key, event: errandEvent(errand, now - ring) };
  if (text) {
    const event = { type: "notice.posted", text: language.say("agenda.reminder", { text, isMissed }) } as const;
    return { key, event, rung: { kind: "reminder", name: text, at: now } };
  }
  if (isMissed) return { key, event: { type: "notice.posted", text: language.say("agenda.missed_alarm", { time }) } };
  const label = capitalised(language.say("agenda.alarm", { time, name }));
  return { key, event: { type: "bell.due", label }, rung: { kind: "alarm", at: now } };
}

/** Splits off all that is due. While `isClockInDoubt`, what seems long past is left where it is. */
export function takeDue(
  entries: Entries,
  now: number,
  settings: GeneralSettings,
  language: Language,
  isClockInDoubt = false,
): { rest: Entries; due: Due[] } {
  const ended = entries.timers.filter((timer) => msLeft(timer, now) <= 0).sort((a, b) => a.endsAt - b.endsAt);
  const come = entries.bookings
    .filter((booking) => {
      const late = now - nextRing(booking, settings);
      return late >= 0 && !(isClockInDoubt && late > LATEST_MS);
    })
    .map((booking) => ({ booking, ring: lastRing(booking, now, settings) }))
    .sort((one, other) => one.ring - other.ring);
  if (ended.length + come.length === 0) return { rest: entries, due: [] };
  const today = dayOf(now, settings).toString();
  function afterRinging(booking: Booking): Booking[] {
    if (!come.some((one) => one.booking === booking)) return [booking];
    const skips = booking.skips?.filter((date) => date >= today);
    return isRepeating(booking) ? [{ ...booking, after: now, skips: skips?.length ? skips : undefined }] : [];
  }
  const said = come.flatMap(({ booking: { text } }) => (text ? { text, at: now } : []));
  const earlier = entries.unheard.filter(({ text }) => !said.some((one) => one.text === text));
  return {
    due: [
      ...ended.map((timer) => timerDue(timer, now, language)),
      ...come.map(({ booking, ring }) => bookingDue(booking, ring, now, settings, language)),
    ],
    rest: {
      ...entries,
      timers: entries.timers.filter((timer) => !ended.includes(timer)),
      bookings: entries.bookings.flatMap(afterRinging),
      unheard: [...earlier, ...said].slice(-MOST_UNHEARD),
    },
  };
}
