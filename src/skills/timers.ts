import type { Action, Slots } from "../../machines/decision.ts";
import type { Outcome } from "../../machines/events.ts";
import { PikaError } from "../base/errors.ts";
import { agendaChanged } from "./agenda/driver.ts";
import { type Entries, isPaused, msLeft, secondsLeft, type Timer } from "./agenda/entries.ts";
import { askWhich, type Handler, type Skill, type SkillContext } from "./skill.ts";
import { capitalised, counted, durationInWords, listed, timerTitle } from "./wording.ts";

const MOST_TIMERS = 50;
const LONGEST_SECONDS = 30 * 86_400;
const MOST_LISTED = 4;

/** Changes the agenda, and shows the change on the screen without waiting for the next tick. */
export async function changeAgenda<T>(context: SkillContext, edit: (entries: Entries, now: number) => T): Promise<T> {
  const { agenda, clock, settings, signal } = context;
  const result = await agenda.change((entries) => {
    signal.throwIfAborted();
    return edit(entries, clock.now());
  });
  context.send(agendaChanged(await agenda.read(), clock.now(), settings.time_zone));
  return result;
}

function checkLength(seconds: number): void {
  if (seconds < 1) throw new PikaError("bad_length", "A timer has to be at least a second long.");
  if (seconds > LONGEST_SECONDS) throw new PikaError("bad_length", "A timer can be 30 days long at most.");
}

export function addTimer(context: SkillContext, seconds: number, more: Pick<Timer, "name" | "errand">): Promise<Timer> {
  checkLength(seconds);
  return changeAgenda(context, ({ timers }, now) => {
    if (timers.length >= MOST_TIMERS) {
      throw new PikaError("too_many_timers", `I can keep ${MOST_TIMERS} timers at most. Cancel one first.`);
    }
    const timer: Timer = {
      id: crypto.randomUUID().slice(0, 8),
      startSeconds: seconds,
      totalSeconds: seconds,
      endsAt: now + seconds * 1000,
      clockWasSet: context.clock.isSet(),
      ...more,
    };
    timers.push(timer);
    return timer;
  });
}

const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

function matching(timers: Timer[], { intent, slots }: Action, now: number): Timer[] {
  const length = intent === "extend_timer" ? slots.start_seconds : (slots.seconds ?? slots.start_seconds);
  const found = timers.filter(
    (timer) => msLeft(timer, now) > 0 && (!length || [timer.startSeconds, timer.totalSeconds].includes(length)),
  );
  const wanted = plain(slots.name ?? "");
  const exact = found.filter((timer) => plain(timer.name ?? "") === wanted);
  if (!wanted) return length && exact.length > 0 ? exact : found;
  // A delayed command has a long name, such as "turn off Desk Lamp", and is meant by any part of it.
  return exact.length > 0 ? exact : found.filter((timer) => timer.errand && plain(timer.name ?? "").includes(wanted));
}

function noSuchTimer({ name, seconds, start_seconds }: Slots, timers: Timer[]): string {
  if (name) return `There is no ${name} timer.`;
  return timers.length > 0 && (seconds ?? start_seconds) ? "There is no timer of that length." : "There is no timer.";
}

export const titlesOf = (timers: Timer[]): string =>
  timers.length > 2 ? counted(timers.length, "timer") : listed(timers.map((timer) => `the ${timerTitle(timer)}`));

type Edit = (chosen: Timer[], change: { entries: Entries; now: number; slots: Slots; clockWasSet: boolean }) => string;

/** Lets `edit` work on the timers that are meant, or asks which. `prefer` picks those that it makes sense for. */
const onTimers =
  (edit: Edit, prefer: (timer: Timer) => boolean = () => true): Handler =>
  (action, context) =>
    changeAgenda(context, (entries, now): Outcome | string => {
      const { slots } = action;
      const found = matching(entries.timers, action, now);
      if (found.length === 0) return noSuchTimer(slots, entries.timers);
      const meant = found.some(prefer) ? found.filter(prefer) : found;
      const titles = [...new Set(meant.map(timerTitle))];
      if (titles.length > 1 && !slots.all) {
        const choices = listed(
          titles.map((title) => `the ${title}`),
          "or",
        );
        return askWhich(action, titles.length > MOST_LISTED ? "Which timer?" : `Which one: ${choices}?`);
      }
      // Of timers that can't be told apart, the newest is the one set by mistake.
      return edit(slots.all ? meant : meant.slice(-1), { entries, now, slots, clockWasSet: context.clock.isSet() });
    });

const cancel = onTimers((chosen, { entries }) => {
  entries.timers = entries.timers.filter((timer) => !chosen.includes(timer));
  const hasTwin = entries.timers.some((timer) => chosen.map(timerTitle).includes(timerTitle(timer)));
  return `Cancelled ${titlesOf(chosen)}.${hasTwin ? " An earlier one like it is still set." : ""}`;
});

const extend = onTimers((chosen, { now, slots: { seconds = 0 } }) => {
  for (const timer of chosen) {
    const left = secondsLeft(timer, now);
    if (left + seconds < 1) {
      throw new PikaError("bad_length", `The ${timerTitle(timer)} has only ${durationInWords(left)} left.`);
    }
    checkLength(left + seconds);
    timer.totalSeconds += seconds;
    timer.endsAt += seconds * 1000;
    if (timer.pausedWithMs !== undefined) timer.pausedWithMs += seconds * 1000;
  }
  const change = durationInWords(Math.abs(seconds));
  return `${seconds < 0 ? `Took ${change} off` : `Added ${change} to`} ${titlesOf(chosen)}.`;
});

const pause = onTimers(
  (chosen, { now }) => {
    for (const timer of chosen) timer.pausedWithMs = msLeft(timer, now);
    return `Paused ${titlesOf(chosen)}.`;
  },
  (timer) => !isPaused(timer),
);

const resume = onTimers((chosen, { now, clockWasSet }) => {
  if (!chosen.some(isPaused)) return `${capitalised(titlesOf(chosen))} ${chosen.length > 1 ? "are" : "is"} running.`;
  for (const timer of chosen) {
    Object.assign(timer, { endsAt: now + msLeft(timer, now), pausedWithMs: undefined, clockWasSet });
  }
  return `Resumed ${titlesOf(chosen)}.`;
}, isPaused);

function statusOf(timer: Timer, now: number): string {
  const left = durationInWords(secondsLeft(timer, now));
  return `The ${timerTitle(timer)} ${isPaused(timer) ? "is paused with" : "has"} ${left} left.`;
}

export const timersSkill: Skill = {
  intents: {
    async start_timer({ slots: { seconds = 0, name } }, context) {
      await addTimer(context, seconds, { name });
      return `${name ? `${capitalised(name)} timer` : "Timer"} set for ${durationInWords(seconds)}.`;
    },
    cancel_timer(action, context) {
      const meansTheBell = context.status().justSilenced && Object.keys(action.slots).length === 0;
      return meansTheBell ? "Stopped." : cancel(action, context);
    },
    extend_timer: extend,
    pause_timer: pause,
    resume_timer: resume,
    async timer_status(action, { agenda, clock }) {
      const { timers } = await agenda.read();
      const now = clock.now();
      const found = matching(timers, action, now).sort((one, other) => msLeft(one, now) - msLeft(other, now));
      if (found.length === 0) return noSuchTimer(action.slots, timers);
      const count = found.length > MOST_LISTED ? [`There are ${found.length} timers.`] : [];
      return [...count, ...found.slice(0, MOST_LISTED).map((timer) => statusOf(timer, now))].join(" ");
    },
  },
};
