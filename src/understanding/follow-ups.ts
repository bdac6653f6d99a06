/** What "it" and "them" mean, going by what was said before. */
import type { Action, Conversation, Intent } from "../../machines/decision.ts";
import { LANGUAGE } from "./language.ts";
import { isForDevices } from "./questions.ts";
import { action, type Plan } from "./readers/reader.ts";

/** After "Turn on the lamp?", "it" is that lamp. After "Which light?" or "louder", it is no device. */
export function devicesSpokenOf({ openQuestion, lastTargets, lastActions = [] }: Conversation): readonly string[] {
  const asked = openQuestion?.actions.filter(isForDevices) ?? [];
  if (asked.length) return asked.flatMap(({ targets }) => targets);
  const last = lastActions.at(-1);
  return last && LANGUAGE.get(last.intent)?.reader === "volume" ? [] : lastTargets;
}

/** "Stop it" is left out: it is what people say to end a reply. */
const FOLLOW_UP =
  /^(?:(?:actually|no|oh|ok|okay|now|please|can you|could you) )*(?<verb>(?:cancel|delete)(?= it| that)|pause|resume)(?: it| that)?(?: again| please)*$/;

function applyTo({ intent, slots }: Action, verb: "cancel" | "pause" | "resume"): Action | undefined {
  const onTimer: Intent = `${verb}_timer`;
  // A delayed command waits as a timer of that length.
  if (slots.delay_seconds) return action(onTimer, { seconds: slots.delay_seconds });
  if (intent === "set_alarm") return verb === "cancel" ? action("cancel_alarm", slots) : undefined;
  if (LANGUAGE.get(intent)?.reader !== "timers" || intent === "cancel_timer" || slots.all) return undefined;
  return action(onTimer, { name: slots.name, seconds: intent === "extend_timer" ? undefined : slots.seconds });
}

/** "Cancel it" or "pause it", straight after a timer, an alarm or a delayed command. */
export function readFollowUp(text: string, { openQuestion, lastActions = [] }: Conversation): Plan | undefined {
  const said = FOLLOW_UP.exec(text)?.groups?.verb;
  if (!said || openQuestion) return undefined;
  const verb = said === "pause" || said === "resume" ? said : "cancel";
  const actions = lastActions.flatMap((last) => applyTo(last, verb) ?? []);
  return actions.length ? { actions } : undefined;
}
