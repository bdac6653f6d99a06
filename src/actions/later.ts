/** Changes to the agenda, and actions that are put off. */
import type { Action } from "../../machines/decision.ts";
import type { Outcome } from "../../machines/events.ts";
import { agendaChanged } from "../agenda/driver.ts";
import type { Entries, Timer } from "../agenda/entries.ts";
import { PikaError } from "../base/errors.ts";
import { inWords } from "./questions.ts";
import { type ActionContext, action, failure, undoable } from "./skill.ts";

const MOST_TIMERS = 50;
const LONGEST_SECONDS = 30 * 86_400;

/** Changes the agenda, and shows the change on the screen without waiting for the next tick. */
export async function changeAgenda<T>(context: ActionContext, edit: (entries: Entries, now: number) => T): Promise<T> {
  const { agenda, clock, settings, signal } = context;
  const result = await agenda.change((entries) => {
    signal.throwIfAborted();
    return edit(entries, clock.now());
  });
  context.send(agendaChanged(await agenda.read(), clock.now(), settings.time_zone));
  return result;
}

export function checkLength(seconds: number, { say }: ActionContext): void {
  if (seconds > LONGEST_SECONDS) throw new PikaError("bad_length", say("agenda.too_long"));
}

export function addTimer(
  context: ActionContext,
  seconds: number,
  more: Pick<Timer, "name" | "errand">,
): Promise<Timer> {
  checkLength(seconds, context);
  return changeAgenda(context, ({ timers }, now) => {
    if (timers.length >= MOST_TIMERS) {
      throw new PikaError("too_many_timers", context.say("agenda.too_many", { count: MOST_TIMERS }));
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

/** A delayed command is a timer, so it shows, survives a restart and is cancelled like one. */
export async function postpone(errand: Action, seconds: number, context: ActionContext): Promise<Outcome> {
  const name = inWords(errand, context);
  await addTimer(context, seconds, { name, errand });
  const reply = context.say("acting.later", { what: name, length: context.language.duration(seconds) });
  return undoable(reply, action("cancel_timer", { name, seconds }));
}

/** Does `now` at once, and its opposite after `seconds`. */
export async function doForAWhile(now: Action, seconds: number, context: ActionContext): Promise<Outcome> {
  const later = context.catalogue.get(now.intent)?.later;
  if (typeof later !== "object") return failure(context.say("acting.not_for_a_while"));
  // The way back is saved first, so that nothing is left on with no end.
  const ending = await postpone({ ...now, intent: later.opposite, slots: {} }, seconds, context);
  const outcome = await context.perform(now);
  const [cancel] = ending.undo as [Action];
  const risk = context.catalogue.get(later.opposite)?.risk;
  // A device that failed to answer may be on all the same.
  if (outcome.ok || (Array.isArray(risk) && risk.includes("protect"))) {
    return { ...outcome, reply: `${outcome.reply} ${ending.reply}`, undo: [cancel, ...(outcome.undo ?? [])] };
  }
  await changeAgenda({ ...context, signal: new AbortController().signal }, ({ timers }) => {
    const at = timers.findLastIndex(({ name }) => name === cancel.slots.name);
    if (at >= 0) timers.splice(at, 1);
  });
  return outcome;
}
