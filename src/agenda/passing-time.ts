import { WEEKDAYS } from "../../machines/decision.ts";
import type { PikaEvent } from "../../machines/events.ts";
import type { GeneralSettings } from "../base/settings-fields.ts";
import { capitalised, type Language } from "../language/language.ts";
import { dateOf, firstAfter, nextRing } from "./alarm-times.ts";
import { type Alarm, type Entries, msLeft, type Timer, timerTitle } from "./entries.ts";

/** Later than this, as after a power cut, a bell would only confuse, so Pika says what it missed. */
export const LATEST_MS = 15 * 60_000;
const DAY_MS = 24 * 3600_000;

export interface Jump {
  ms: number;
  /** The time after it. */
  now: number;
  /** The clock ran unset until this jump, so what was worked out on a set clock has been right all along. */
  isCorrection: boolean;
}

function alarmAfterJump(alarm: Alarm, { ms, now }: Jump, timeZone?: string): Alarm {
  if (alarm.clockWasSet) return alarm;
  const skipped = nextRing(alarm, timeZone) < now - LATEST_MS;
  if (!skipped && ms > -DAY_MS) return alarm;
  // It was aimed by a wrong clock, so it is aimed afresh at its time of day.
  const date = alarm.date && dateOf(firstAfter(now, alarm.time, WEEKDAYS, timeZone), timeZone);
  return { ...alarm, date, after: now };
}

/** Timers keep their length through a jump of the clock, and alarms their time of day. */
export function afterJump(entries: Entries, jump: Jump, timeZone?: string): Entries {
  const moved = (timer: Timer): Timer =>
    timer.clockWasSet && jump.isCorrection ? timer : { ...timer, endsAt: timer.endsAt + jump.ms, clockWasSet: false };
  const alarms = entries.alarms.map((alarm) => alarmAfterJump(alarm, jump, timeZone));
  return { savedAt: jump.now, timers: entries.timers.map(moved), alarms };
}

function timerEvent(timer: Timer, now: number, language: Language): PikaEvent {
  const { errand } = timer;
  const title = timerTitle(timer, language);
  // Switching off is safe however late it comes.
  if (now - timer.endsAt > LATEST_MS && errand?.intent !== "turn_off") {
    const text = language.say(errand ? "agenda.missed_command" : "agenda.missed_timer", { what: timer.name, title });
    return { type: "notice.posted", text };
  }
  return errand ? { type: "delayed.due", actions: [errand] } : { type: "bell.due", label: capitalised(title) };
}

function alarmEvent(alarm: Alarm, now: number, { time_zone, clock }: GeneralSettings, language: Language): PikaEvent {
  const recent = nextRing({ ...alarm, after: Math.max(alarm.after, now - LATEST_MS) }, time_zone);
  const time = language.time(alarm.time, clock);
  if (recent <= now && recent >= now - LATEST_MS)
    return { type: "bell.due", label: language.say("agenda.alarm", { time }) };
  return { type: "notice.posted", text: language.say("agenda.missed_alarm", { time }) };
}

/** Splits off all that is due, as events for the chart. */
export function takeDue(
  entries: Entries,
  now: number,
  settings: GeneralSettings,
  language: Language,
): { rest: Entries; events: PikaEvent[] } {
  const ended = entries.timers.filter((timer) => msLeft(timer, now) <= 0).sort((a, b) => a.endsAt - b.endsAt);
  const rung = entries.alarms.filter((alarm) => nextRing(alarm, settings.time_zone) <= now);
  const afterRinging = (alarm: Alarm): Alarm[] => (alarm.date ? [] : [{ ...alarm, after: now }]);
  return {
    events: [
      ...ended.map((timer) => timerEvent(timer, now, language)),
      ...rung.map((alarm) => alarmEvent(alarm, now, settings, language)),
    ],
    rest: {
      ...entries,
      timers: entries.timers.filter((timer) => !ended.includes(timer)),
      alarms: entries.alarms.flatMap((alarm) => (rung.includes(alarm) ? afterRinging(alarm) : [alarm])),
    },
  };
}
