import type { Action, Intent } from "../../machines/decision.ts";
import type { Outcome } from "../../machines/events.ts";
import { namesOf } from "./devices.ts";
import { failure, type SkillContext } from "./skill.ts";
import { addTimer, changeAgenda } from "./timers.ts";
import { durationInWords } from "./wording.ts";

const OPPOSITES: Partial<Record<Intent, Intent>> = { turn_on: "turn_off", turn_off: "turn_on", mute: "unmute" };

/** What follows "I'll", such as "turn off Desk Lamp". */
function inWords({ intent, targets, slots }: Action, context: SkillContext): string {
  if (intent === "custom") return `run ${slots.name}`;
  if (intent.includes("volume")) return "change the volume";
  const verb = intent.startsWith("set_") ? "set" : intent === "get_state" ? "check" : intent.replace("_", " ");
  return `${verb} ${namesOf(targets, context)}`.trim();
}

/** A delayed command is a timer, so it shows, survives a restart and is cancelled like one. */
export async function postpone(errand: Action, seconds: number, context: SkillContext): Promise<Outcome> {
  const name = inWords(errand, context);
  await addTimer(context, seconds, { name, errand });
  return { ok: true, reply: `I'll ${name} in ${durationInWords(seconds)}.` };
}

/** Does `action` now, and its opposite after `seconds`. */
export async function doForAWhile(
  action: Action,
  seconds: number,
  context: SkillContext,
  run: (action: Action) => Promise<Outcome>,
): Promise<Outcome> {
  const opposite = OPPOSITES[action.intent];
  if (!opposite) return failure("I can't do that for a set time.");
  // The way back is saved first, so that nothing is left on with no end.
  const errand: Action = { ...action, intent: opposite };
  const { id, name } = await addTimer(context, seconds, { name: inWords(errand, context), errand });
  const outcome = await run(action);
  if (outcome.ok || opposite === "turn_off") {
    return { ...outcome, reply: `${outcome.reply} I'll ${name} in ${durationInWords(seconds)}.` };
  }
  await changeAgenda({ ...context, signal: new AbortController().signal }, (entries) => {
    entries.timers = entries.timers.filter((timer) => timer.id !== id);
  });
  return outcome;
}
