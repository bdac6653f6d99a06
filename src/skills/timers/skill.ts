import type { Action, Slots } from "../../../machines/decision.ts";
import { addTimer, changeAgenda, checkLength } from "../../actions/later.ts";
import { askWhich } from "../../actions/questions.ts";
import {
  type ActionContext,
  action,
  type Intent,
  intent,
  type Result,
  type Skill,
  undoable,
} from "../../actions/skill.ts";
import { type Entries, isPaused, msLeft, secondsLeft, type Timer, timerTitle } from "../../agenda/entries.ts";
import { PikaError } from "../../base/errors.ts";
import { capitalised } from "../../language/language.ts";
import { readClockTimes } from "../../slots/clock-times.ts";
import { duration, lengthsIn } from "../../slots/durations.ts";
import type { Sentence } from "../../slots/sentence.ts";
import en from "./en.toml";
import { change, every, name, ofLength, startedWith } from "./slots.ts";

const MOST_LISTED = 4;

const plain = (name: unknown = ""): string => `${name}`.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

const lengthSlot = (intent: string): string => (intent === "extend_timer" ? "start_seconds" : "seconds");

function matching(timers: Timer[], { intent, slots }: Action, now: number): Timer[] {
  const length = Number(slots[lengthSlot(intent)] ?? 0);
  const found = timers.filter(
    (timer) => msLeft(timer, now) > 0 && (!length || [timer.startSeconds, timer.totalSeconds].includes(length)),
  );
  const wanted = plain(slots.name);
  const exact = found.filter((timer) => plain(timer.name) === wanted);
  if (!wanted) return length && exact.length > 0 ? exact : found;
  // A delayed command has a long name, such as "turn off Desk Lamp", and is meant by any part of it.
  return exact.length > 0 ? exact : found.filter((timer) => timer.errand && plain(timer.name).includes(wanted));
}

const pickOf = ({ name, startSeconds }: Timer, intent = ""): Slots =>
  name ? { name } : { [lengthSlot(intent)]: startSeconds };

const noSuchTimer = ({ intent, slots }: Action, timers: Timer[], { say }: ActionContext): string =>
  say("timers.none", { name: slots.name?.toString(), ofLength: timers.length > 0 && lengthSlot(intent) in slots });

export function titlesOf(timers: Timer[], { language, say }: ActionContext): string {
  if (timers.length > 2) return say("timers.counted", { count: timers.length });
  return language.listed(timers.map((timer) => say("timers.the", { title: timerTitle(timer, language) })));
}

type Edit = (chosen: Timer[], context: ActionContext & { entries: Entries; now: number; slots: Slots }) => Result;

/** Lets `edit` work on the timers that are meant, or asks which. `prefer` picks those that it makes sense for. */
const onTimers =
  (edit: Edit, prefer: (timer: Timer) => boolean = () => true): Intent["run"] =>
  (asked, context) =>
    changeAgenda(context, (entries, now) => {
      const { slots } = asked;
      const found = matching(entries.timers, asked, now);
      if (found.length === 0) return noSuchTimer(asked, entries.timers, context);
      const meant = found.some(prefer) ? found.filter(prefer) : found;
      const offers = new Map(meant.map((timer) => [titlesOf([timer], context), pickOf(timer, asked.intent)]));
      if (offers.size > 1 && !slots.all) return askWhich(asked, [...offers], context.say("timers.which"), context);
      // Of timers that can't be told apart, the newest is the one set by mistake.
      return edit(slots.all ? meant : meant.slice(-1), { ...context, entries, now, slots });
    });

const cancel = onTimers((chosen, context) => {
  const { entries, now, language, say } = context;
  entries.timers = entries.timers.filter((timer) => !chosen.includes(timer));
  const titles = chosen.map((timer) => timerTitle(timer, language));
  const hasTwin = entries.timers.some((timer) => titles.includes(timerTitle(timer, language)));
  const again = chosen.map((timer) => {
    const [left, { errand, name }] = [secondsLeft(timer, now), timer];
    if (!errand) return action("start_timer", { seconds: left, name });
    return { ...errand, slots: { ...errand.slots, delay_seconds: left } };
  });
  return undoable(say("timers.cancelled", { titles: titlesOf(chosen, context), hasTwin }), ...again);
});

const extend = onTimers((chosen, context) => {
  const { now, language, say } = context;
  const seconds = Number(context.slots.seconds);
  for (const timer of chosen) {
    const left = secondsLeft(timer, now);
    if (left + seconds < 1) {
      const values = { title: timerTitle(timer, language), left: language.duration(left) };
      throw new PikaError("bad_length", say("timers.only_left", values));
    }
    checkLength(left + seconds, context);
    timer.totalSeconds += seconds;
    timer.endsAt += seconds * 1000;
    if (timer.pausedWithMs !== undefined) timer.pausedWithMs += seconds * 1000;
  }
  const values = { isLess: seconds < 0, change: language.duration(seconds), titles: titlesOf(chosen, context) };
  const back = chosen.map((timer) => action("extend_timer", { seconds: -seconds, ...pickOf(timer, "extend_timer") }));
  return undoable(say("timers.extended", values), ...back);
});

const pause = onTimers(
  (chosen, context) => {
    for (const timer of chosen) timer.pausedWithMs = msLeft(timer, context.now);
    const reply = context.say("timers.paused", { titles: titlesOf(chosen, context) });
    return undoable(reply, ...chosen.map((timer) => action("resume_timer", pickOf(timer))));
  },
  (timer) => !isPaused(timer),
);

const resume = onTimers((chosen, context) => {
  const { now, clock, say } = context;
  const values = { titles: titlesOf(chosen, context), count: chosen.length };
  if (!chosen.some(isPaused)) return capitalised(say("timers.running", values));
  for (const timer of chosen) {
    Object.assign(timer, { endsAt: now + msLeft(timer, now), pausedWithMs: undefined, clockWasSet: clock.isSet() });
  }
  return undoable(say("timers.resumed", values), ...chosen.map((timer) => action("pause_timer", pickOf(timer))));
}, isPaused);

export const namesLength = (sentence: Sentence): boolean => sentence.has("timers.length");
export const namesTimeOfDay = (sentence: Sentence): boolean =>
  sentence.has("clock.marked") && readClockTimes(sentence.text, sentence.language).length > 0;

const picked = { seconds: ofLength, name, all: every };

export const timers: Skill = {
  languages: { en },
  intents: {
    start_timer: intent({
      slots: { seconds: duration, name },
      needs: ["seconds"],
      async run({ slots: { seconds = 0, name } }, context) {
        await addTimer(context, seconds, { name });
        const reply = context.say("timers.started", { name, length: context.language.duration(seconds) });
        return undoable(capitalised(reply), action("cancel_timer", { seconds, name }));
      },
    }),
    extend_timer: intent({
      slots: { seconds: change, start_seconds: startedWith, name, all: every },
      needs: ["seconds"],
      run: extend,
    }),
    cancel_timer: intent({
      slots: picked,
      run: (asked, context) =>
        context.status().justSilenced && Object.keys(asked.slots).length === 0
          ? context.say("agenda.stopped")
          : cancel(asked, context),
    }),
    pause_timer: intent({ slots: picked, run: pause }),
    resume_timer: intent({ slots: picked, run: resume }),
    timer_status: intent({
      slots: picked,
      risk: "harmless",
      async run(asked, context) {
        const { agenda, clock, language, say } = context;
        const { timers } = await agenda.read();
        const now = clock.now();
        const found = matching(timers, asked, now).sort((one, other) => msLeft(one, now) - msLeft(other, now));
        if (found.length === 0) return noSuchTimer(asked, timers, context);
        const each = found.slice(0, MOST_LISTED).map((timer) => {
          const left = language.duration(secondsLeft(timer, now));
          return say("timers.status", { title: timerTitle(timer, language), left, isPaused: isPaused(timer) });
        });
        return [...(found.length > MOST_LISTED ? [say("timers.many", { count: found.length })] : []), ...each].join(
          " ",
        );
      },
    }),
  },

  meant(guess, sentence) {
    if (guess !== "start_timer") return undefined;
    // A time of day makes an alarm, whichever word was used.
    if (namesTimeOfDay(sentence) && !namesLength(sentence)) return [{ intent: "set_alarm", doubtful: true }];
    const [length, other] = lengthsIn(sentence);
    if (!length || other || !sentence.has("timers.changed_to")) return undefined;
    return [{ intent: "cancel_timer", sentence: sentence.slice(0, length.at) }, { intent: guess }];
  },

  followUp(sentence, { intent, slots }) {
    const next = sentence.language.which(sentence.text, "timers.follow_ups");
    // A delayed command waits as a timer of that length.
    if (next && slots.delay_seconds) return action(next, { seconds: slots.delay_seconds });
    if (!next || !(intent in timers.intents) || intent === "cancel_timer" || slots.all) return undefined;
    return action(next, { name: slots.name, seconds: intent === "extend_timer" ? undefined : slots.seconds });
  },
};
