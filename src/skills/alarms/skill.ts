import { type Slots, WEEKDAYS, type Weekday } from "../../../machines/decision.ts";
import { changeAgenda } from "../../actions/later.ts";
import { askWhich } from "../../actions/questions.ts";
import { type ActionContext, action, intent, type Skill, undoable } from "../../actions/skill.ts";
import { dateOf, firstAfter, nextRing, weekdayOf } from "../../agenda/alarm-times.ts";
import { type Alarm, isPaused, type Timer } from "../../agenda/entries.ts";
import { zoned } from "../../base/clock.ts";
import { PikaError } from "../../base/errors.ts";
import { readClockTimes, type When, when } from "../../slots/clock-times.ts";
import { all } from "../../slots/picking.ts";
import { namesLength, namesTimeOfDay, titlesOf } from "../timers/skill.ts";
import en from "./en.toml";

const MOST_ALARMS = 50;
const MOST_LISTED = 4;
const NIGHT_ENDS_HOUR = 4;

/** The slots that mean this alarm. */
function whenOf({ time, days, date = "" }: Alarm, { clock, settings }: ActionContext): When & { time: string } {
  if (days) return { time, days };
  const day = Temporal.PlainDate.from(date);
  const daysAhead = zoned(clock.now(), settings.time_zone).toPlainDate().until(day).days;
  return { time, day: (["today", "tomorrow"] as const)[daysAhead] ?? weekdayOf(day) };
}

/** "7:00 AM tomorrow", or "6:30 AM on weekdays". */
function inWords(alarm: Alarm, context: ActionContext): string {
  const { language, settings, say } = context;
  const { time, days, day } = whenOf(alarm, context);
  const at = language.time(time, settings.clock);
  if (!days) return say("alarms.once", { at, day, name: say("alarms.day", { day }) });
  const names = language.listed(days.map((one) => say("alarms.each_day", { name: say("alarms.day", { day: one }) })));
  return say("alarms.repeating", { at, days: days.join("_"), names });
}

/** The times of day that the slots may mean. */
function timesOf({ time, either_half }: When): string[] {
  if (!time) return [];
  const otherHalf = `${String((Number(time.slice(0, 2)) + 12) % 24).padStart(2, "0")}${time.slice(2)}`;
  return either_half ? [time, otherHalf] : [time];
}

function weekdaysOf({ day, days }: When, now: number, timeZone?: string): readonly Weekday[] {
  const today = zoned(now, timeZone);
  if (day === "today" || day === "tomorrow") return [weekdayOf(day === "today" ? today : today.add({ days: 1 }))];
  return day ? [day] : days?.length ? WEEKDAYS.filter((weekday) => days.includes(weekday)) : WEEKDAYS;
}

function newAlarm(slots: When, now: number, { settings, say }: ActionContext): Pick<Alarm, "time" | "days" | "date"> {
  const timeZone = settings.time_zone;
  const days = weekdaysOf(slots, now, timeZone);
  const times = timesOf(slots) as [string, ...string[]];
  if (slots.days?.length) return { time: times[0], days: [...days] };

  // Said in the small hours, "tomorrow morning" is the one that is coming.
  const { hour } = zoned(now, timeZone);
  const isTonight = slots.day === "tomorrow" && hour < NIGHT_ENDS_HOUR && Number(times[0].slice(0, 2)) < 12;
  // With no am or pm, today's alarm is the next such time, and another day's is in the morning.
  const candidates = slots.day && slots.day !== "today" ? times.slice(0, 1) : times;
  const moments = candidates.map((time) => firstAfter(now, time, isTonight ? WEEKDAYS : days, timeZone));
  const moment = Math.min(...moments);
  const date = dateOf(moment, timeZone);
  if (slots.day === "today" && date !== dateOf(now, timeZone)) throw new PikaError("time_passed", say("alarms.passed"));
  return { time: candidates[moments.indexOf(moment)] as string, date };
}

function matching(alarms: Alarm[], slots: When, now: number, timeZone?: string): Alarm[] {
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
function noSuchAlarm({ time, day, days }: When, timers: Timer[], context: ActionContext): string {
  if (time || day || days) return context.say("alarms.none_then");
  const willRing = timers.filter((timer) => !timer.errand && !isPaused(timer));
  return context.say("alarms.none", { timers: titlesOf(willRing, context) || undefined });
}

/** Cancels `alarm`, or only the days of it that the slots name. Returns what went. */
function cancelOne(alarms: Alarm[], alarm: Alarm, slots: When, now: number, { settings, say }: ActionContext): Alarm {
  const timeZone = settings.time_zone;
  if (alarm.days && slots.day) {
    const moment = firstAfter(now, alarm.time, weekdaysOf(slots, now, timeZone), timeZone);
    if (moment > nextRing(alarm, timeZone)) throw new PikaError("cannot_skip", say("alarms.cannot_skip"));
    alarm.after = Math.max(alarm.after, moment);
    return { ...alarm, days: undefined, date: dateOf(moment, timeZone) };
  }
  const [gone, kept] = [true, false].map((named) => alarm.days?.filter((day) => slots.days?.includes(day) === named));
  if (kept?.length) alarm.days = kept;
  else alarms.splice(alarms.indexOf(alarm), 1);
  return kept?.length ? { ...alarm, days: gone } : alarm;
}

export const alarms: Skill = {
  languages: { en },
  intents: {
    set_alarm: intent({
      slots: when,
      needs: ["time"],
      run: ({ slots }, context) =>
        changeAgenda(context, (entries, now) => {
          const { clock, say } = context;
          const alarm: Alarm = { ...newAlarm(slots, now, context), after: now, clockWasSet: clock.isSet() };
          const identity = ({ time, date, days }: Alarm): string => [time, date, days].join();
          entries.alarms = [...entries.alarms.filter((other) => identity(other) !== identity(alarm)), alarm];
          if (entries.alarms.length > MOST_ALARMS) {
            throw new PikaError("too_many_alarms", say("alarms.too_many", { count: MOST_ALARMS }));
          }
          const reply = say("alarms.set", { when: inWords(alarm, context) });
          return undoable(reply, action("cancel_alarm", { ...whenOf(alarm, context) }));
        }),
    }),

    cancel_alarm: intent({
      slots: { ...when, all: all({ cue: "alarms.all", some: "alarms.some" }, ["time"]) },
      run(asked, context) {
        const { slots } = asked;
        const { settings, say } = context;
        if (context.status().justSilenced && Object.keys(slots).length === 0) return say("agenda.stopped");
        return changeAgenda(context, ({ alarms, timers }, now) => {
          const found = matching(alarms, slots, now, settings.time_zone);
          if (found.length === 0) return noSuchAlarm(slots, timers, context);
          if (found.length > 1 && !slots.all) {
            const offers = found.map((it): [string, Slots] => [inWords(it, context), { ...whenOf(it, context) }]);
            return askWhich(asked, offers, say("alarms.which"), context);
          }
          const gone = found.map((alarm) => cancelOne(alarms, alarm, slots, now, context));
          const reply = say("alarms.cancelled", { count: gone.length, when: inWords(gone[0] as Alarm, context) });
          return undoable(reply, ...gone.map((alarm) => action("set_alarm", { ...whenOf(alarm, context) })));
        });
      },
    }),

    alarm_status: intent({
      slots: when,
      risk: "harmless",
      async run({ slots }, context) {
        const { agenda, clock, settings, language, say } = context;
        const { alarms, timers } = await agenda.read();
        const found = matching(alarms, slots, clock.now(), settings.time_zone);
        if (found.length === 0) return noSuchAlarm(slots, timers, context);
        const first = language.listed(found.slice(0, MOST_LISTED).map((alarm) => inWords(alarm, context)));
        return say("alarms.status", { count: found.length, first, hasMore: found.length > MOST_LISTED });
      },
    }),
  },

  meant(guess, sentence) {
    if (guess !== "set_alarm") return undefined;
    // A length makes a timer, whichever word was used.
    if (namesLength(sentence) && !namesTimeOfDay(sentence)) {
      return [{ intent: "start_timer", doubtful: sentence.has("alarms.no_new_timer") }];
    }
    const { tokens, text, language } = sentence;
    if (!sentence.has("alarms.moved") || readClockTimes(text, language).length !== 2) return undefined;
    const to = tokens.findLastIndex((_, at) => sentence.isAt(at, "alarms.before_new_time"));
    const days = tokens.filter((_, at) => at < to && sentence.isAt(at, "days.word"));
    return [
      { intent: "cancel_alarm", sentence: sentence.slice(0, to) },
      { intent: guess, sentence: sentence.with([...tokens.slice(to), ...days]) },
    ];
  },

  followUp: (sentence, { intent, slots }) =>
    intent === "set_alarm" && sentence.says("timers.cancel_it") ? action("cancel_alarm", slots) : undefined,
};
