import { type Slots, WEEKDAYS, type Weekday } from "../../machines/decision.ts";
import { zoned } from "../base/clock.ts";
import { PikaError } from "../base/errors.ts";
import type { Settings } from "../settings/schema.ts";
import { dateOf, firstAfter, nextRing, weekdayOf } from "./agenda/alarm-times.ts";
import { type Alarm, isPaused, type Timer } from "./agenda/entries.ts";
import { askWhich, type Skill } from "./skill.ts";
import { changeAgenda, titlesOf } from "./timers.ts";
import { counted, listed, timeInWords } from "./wording.ts";

const MOST_ALARMS = 50;
const MOST_LISTED = 4;
const NIGHT_ENDS_HOUR = 4;
const DAY_NAMES = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const DAY_SETS: Record<string, string> = {
  [WEEKDAYS.join()]: "every day",
  [WEEKDAYS.slice(0, 5).join()]: "on weekdays",
  [WEEKDAYS.slice(5).join()]: "at weekends",
};

const dayName = (day: Weekday): string => DAY_NAMES[WEEKDAYS.indexOf(day)] as string;

/** "7:00 AM tomorrow", or "6:30 AM on weekdays". */
function inWords({ time, days, date = "" }: Alarm, now: number, settings: Settings): string {
  const at = timeInWords(time, settings.clock);
  if (days) return `${at} ${DAY_SETS[days.join()] ?? `on ${listed(days.map((day) => `${dayName(day)}s`))}`}`;
  const day = Temporal.PlainDate.from(date);
  const daysAhead = zoned(now, settings.time_zone).toPlainDate().until(day).days;
  return `${at} ${["today", "tomorrow"][daysAhead] ?? `on ${dayName(weekdayOf(day))}`}`;
}

/** The times of day that the slots may mean. */
function timesOf({ time, either_half }: Slots): string[] {
  if (!time) return [];
  const otherHalf = `${String((Number(time.slice(0, 2)) + 12) % 24).padStart(2, "0")}${time.slice(2)}`;
  return either_half ? [time, otherHalf] : [time];
}

function weekdaysOf({ day, days }: Slots, now: number, timeZone?: string): readonly Weekday[] {
  const today = zoned(now, timeZone);
  if (day === "today" || day === "tomorrow") return [weekdayOf(day === "today" ? today : today.add({ days: 1 }))];
  return day ? [day] : days?.length ? WEEKDAYS.filter((weekday) => days.includes(weekday)) : WEEKDAYS;
}

function newAlarm(slots: Slots, now: number, timeZone?: string): Pick<Alarm, "time" | "days" | "date"> {
  const days = weekdaysOf(slots, now, timeZone);
  const times = timesOf(slots);
  if (times[0] === undefined) throw new PikaError("no_time", "I need a time for the alarm.");
  if (slots.days?.length) return { time: times[0], days: [...days] };

  // Said in the small hours, "tomorrow morning" is the one that is coming.
  const { hour } = zoned(now, timeZone);
  const isTonight = slots.day === "tomorrow" && hour < NIGHT_ENDS_HOUR && Number(times[0].slice(0, 2)) < 12;
  // With no am or pm, today's alarm is the next such time, and another day's is in the morning.
  const candidates = slots.day && slots.day !== "today" ? times.slice(0, 1) : times;
  const moments = candidates.map((time) => firstAfter(now, time, isTonight ? WEEKDAYS : days, timeZone));
  const moment = Math.min(...moments);
  const date = dateOf(moment, timeZone);
  if (slots.day === "today" && date !== dateOf(now, timeZone)) {
    throw new PikaError("time_passed", "That time has already passed today.");
  }
  return { time: candidates[moments.indexOf(moment)] as string, date };
}

function matching(alarms: Alarm[], slots: Slots, now: number, timeZone?: string): Alarm[] {
  const times = timesOf(slots);
  const days = weekdaysOf(slots, now, timeZone);
  const daysOf = (alarm: Alarm): Weekday[] => alarm.days ?? [weekdayOf(zoned(nextRing(alarm, timeZone), timeZone))];
  return alarms
    .filter((alarm) => alarm.days || nextRing(alarm, timeZone) > now)
    .filter(
      (alarm) => (times.length === 0 || times.includes(alarm.time)) && daysOf(alarm).some((day) => days.includes(day)),
    )
    .sort((one, other) => nextRing(one, timeZone) - nextRing(other, timeZone));
}

/** "An alarm in 20 minutes" is a timer, so a bare "no alarm" would wrongly promise quiet. */
function noSuchAlarm({ time, day, days }: Slots, timers: Timer[]): string {
  if (time || day || days) return "There is no alarm for then.";
  const willRing = timers.filter((timer) => !timer.errand && !isPaused(timer));
  if (willRing.length === 0) return "There is no alarm.";
  return `There is no alarm, but ${titlesOf(willRing)} will ring.`;
}

/** Cancels `alarm`, or only the days of it that the slots name. Returns the reply's words for what went. */
function cancelOne(alarms: Alarm[], alarm: Alarm, slots: Slots, now: number, settings: Settings): string {
  if (alarm.days && slots.day) {
    const moment = firstAfter(now, alarm.time, weekdaysOf(slots, now, settings.time_zone), settings.time_zone);
    if (moment <= nextRing(alarm, settings.time_zone)) {
      alarm.after = Math.max(alarm.after, moment);
      return inWords({ ...alarm, days: undefined, date: dateOf(moment, settings.time_zone) }, now, settings);
    }
    throw new PikaError("cannot_skip", "That alarm repeats. I can skip only its next ring, or cancel it for good.");
  }
  const [gone, kept] = [true, false].map((named) => alarm.days?.filter((day) => slots.days?.includes(day) === named));
  if (kept?.length) alarm.days = kept;
  else alarms.splice(alarms.indexOf(alarm), 1);
  return inWords(kept?.length ? { ...alarm, days: gone } : alarm, now, settings);
}

export const alarmsSkill: Skill = {
  intents: {
    set_alarm: ({ slots }, context) =>
      changeAgenda(context, (entries, now) => {
        const { settings, clock } = context;
        const alarm: Alarm = { ...newAlarm(slots, now, settings.time_zone), after: now, clockWasSet: clock.isSet() };
        const identity = ({ time, date, days }: Alarm): string => [time, date, days].join();
        entries.alarms = [...entries.alarms.filter((other) => identity(other) !== identity(alarm)), alarm];
        if (entries.alarms.length > MOST_ALARMS) {
          throw new PikaError("too_many_alarms", `I can keep ${MOST_ALARMS} alarms at most. Cancel one first.`);
        }
        return `Alarm set for ${inWords(alarm, now, settings)}.`;
      }),

    cancel_alarm(action, context) {
      const { slots } = action;
      const { settings } = context;
      if (context.status().justSilenced && Object.keys(slots).length === 0) return "Stopped.";
      return changeAgenda(context, ({ alarms, timers }, now) => {
        const found = matching(alarms, slots, now, settings.time_zone);
        if (found.length === 0) return noSuchAlarm(slots, timers);
        if (found.length > 1 && !slots.all) {
          const choices = listed(
            found.map((alarm) => inWords(alarm, now, settings)),
            "or",
          );
          return askWhich(action, found.length > MOST_LISTED ? "Which alarm?" : `Which one: ${choices}?`);
        }
        const gone = found.map((alarm) => cancelOne(alarms, alarm, slots, now, settings));
        return gone.length > 1 ? `Cancelled ${gone.length} alarms.` : `Cancelled the alarm for ${gone[0]}.`;
      });
    },

    async alarm_status({ slots }, { agenda, clock, settings }) {
      const now = clock.now();
      const { alarms, timers } = await agenda.read();
      const found = matching(alarms, slots, now, settings.time_zone);
      if (found.length === 0) return noSuchAlarm(slots, timers);
      const first = listed(found.slice(0, MOST_LISTED).map((alarm) => inWords(alarm, now, settings)));
      if (found.length === 1) return `Your alarm is set for ${first}.`;
      return `You have ${counted(found.length, "alarm")}${found.length > MOST_LISTED ? ". The next are" : ":"} ${first}.`;
    },
  },
};
