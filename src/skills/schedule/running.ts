/** A scheduled command that has come due. */
import type { Action } from "../../../machines/decision.ts";
import type { Outcome } from "../../../machines/events.ts";
import { addTimer, changeAgenda } from "../../actions/later.ts";
import { inWords } from "../../actions/questions.ts";
import { type ActionContext, failure } from "../../actions/skill.ts";

/** Short waits for a network that is just coming up, and then longer ones: a quarter of an hour in all. */
const WAITS_SECONDS = [...Array<number>(12).fill(5), ...Array<number>(8).fill(15), ...Array<number>(12).fill(60)];

/** These leave things at rest, so they are safe however late they come. A door that closes unwatched is not. */
const comesToRest = ({ intent, targets }: Action, { devices }: ActionContext): boolean =>
  ["turn_off", "lock", "pause", "dock"].includes(intent) ||
  (intent === "close" && targets.every((name) => devices.get(name)?.kind === "valve"));

/** Doing one of these twice is the same as doing it once. */
const canRepeat = (one: Action, context: ActionContext): boolean =>
  one.targets.length > 0 &&
  one.targets.every((name) => context.devices.get(name)?.kind !== "scene") &&
  !one.slots.for_seconds &&
  !one.slots.until_time &&
  (comesToRest(one, context) || /^(turn_on|open|close|set_\w+)$/.test(one.intent));

export async function runScheduled(
  errand: Action,
  isLate: boolean,
  tries: number,
  context: ActionContext,
): Promise<Outcome> {
  const { perform, send, say } = context;
  const isUrgent = comesToRest(errand, context);
  if (isLate && !isUrgent) return failure(say("schedule.missed", { what: inWords(errand, context) }));
  if (!canRepeat(errand, context)) return perform(errand);
  // Each by itself, so that only those that failed are tried again.
  const outcomes = await Promise.all(errand.targets.map((name) => perform({ ...errand, targets: [name] })));
  const failed = outcomes.find(({ ok }) => !ok);
  if (!failed) return { ok: true, reply: outcomes.map(({ reply }) => reply).join(" ") };

  const rest = { ...errand, targets: errand.targets.filter((_, at) => !outcomes[at]?.ok) };
  const [name, wait] = [inWords(rest, context), WAITS_SECONDS[tries]];
  // It is booked even while Pika is stopping, so that the next start goes on with it.
  const again = (seconds: number): Promise<Outcome | undefined> =>
    changeAgenda({ ...context, signal: new AbortController().signal }, (desk) => {
      addTimer(desk, seconds, { name, errand: rest, tries: tries + 1 });
      return { ok: tries > 0, reply: say("schedule.trying", { reason: failed.reply }) };
    }).catch(() => undefined);
  const booked = wait && (await again(wait));
  if (booked) return booked;
  const reply = say("schedule.gave_up", { what: name });
  // A heater that may still be on is worth the bell, which sounds even when Pika is muted.
  if (isUrgent) send({ type: "bell.due", label: reply });
  return failure(reply);
}
