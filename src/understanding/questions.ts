/** From a plan to a Decision: act, or ask back for what is missing or doubtful. */
import type { Action, Decision } from "../../machines/decision.ts";
import { sayDuration } from "./durations.ts";
import { LANGUAGE } from "./language.ts";
import type { Plan } from "./readers/reader.ts";
import { holds } from "./words.ts";

export type Verdict = Omit<Decision, "text" | "ms">;

export const FOR_BIGGER_MODEL: Verdict = { route: "ask", tier: "none", actions: [] };

const MOST_NAMES_SAID = 3;

export const isForDevices = ({ intent }: Action): boolean => LANGUAGE.get(intent)?.reader === "devices";

export function lackOf(action: Action): "target" | "value" | undefined {
  if (isForDevices(action) && !action.targets.length) return "target";
  const needs = LANGUAGE.get(action.intent)?.needs;
  return needs?.every((slot) => action.slots[slot] === undefined) ? "value" : undefined;
}

const listed = (items: string[], word: string): string =>
  items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${word} ${items.at(-1)}`;

function sayValue({ slots }: Action): string | undefined {
  if (slots.percent !== undefined) return `${slots.percent}%`;
  if (slots.seconds !== undefined) return `${slots.seconds < 0 ? "minus " : ""}${sayDuration(slots.seconds)}`;
  if (slots.time === undefined) return slots.kelvin ? `${slots.kelvin} kelvin` : slots.color;
  const hour = Number(slots.time.slice(0, 2));
  return `${hour % 12 || 12}${slots.time.slice(2)}${slots.either_half ? "" : hour < 12 ? " am" : " pm"}`;
}

/** The values that were said for the lists of an owner's command. */
const listValues = ({ slots: { name: _, delay_seconds: __, ...lists } }: Action): string[] =>
  Object.values(lists).map(String);

function sayAction(action: Action, kind = "device"): string {
  const { intent, targets, slots } = action;
  const names = targets.length > MOST_NAMES_SAID ? `${targets.length} devices` : listed(targets, "and");
  const value = sayValue(action);
  const wording = LANGUAGE.get(intent)?.confirm ?? "run {name}";
  const phrase = (value ? wording : wording.replace(/( to| for| by)? \{value\}/, ""))
    .replace(/the (timer|alarm)$/, (one, noun) => (slots.all ? `all ${noun}s` : value ? `${one} for ${value}` : one))
    .replace(
      /\{(\w+)\}/g,
      (_, key) => `${key === "targets" ? names || `a ${kind}` : key === "name" ? slots.name : value}`,
    );
  const details = intent === "custom" ? listValues(action) : [];
  const whole = details.length > 0 ? `${phrase} with ${listed(details, "and")}` : phrase;
  const lasting = slots.for_seconds ? `${whole} for ${sayDuration(slots.for_seconds)}` : whole;
  return slots.delay_seconds ? `${lasting} in ${sayDuration(slots.delay_seconds)}` : lasting;
}

function askWhich({ kind, choices }: Plan): string {
  const few = choices && choices.length <= MOST_NAMES_SAID ? `: ${listed(choices, "or")}` : "";
  return `Which ${kind ?? "device"}${few}?`;
}

export function settle(plan: Plan, tier: Decision["tier"], confidence?: number): Verdict {
  const { actions, caveat, reason, kind, choices } = plan;
  const base = { tier, actions, ...(confidence !== undefined && { confidence: Number(confidence.toFixed(3)) }) };
  const incomplete = actions.find(lackOf);
  // A caveat comes first, because the answer to any other question would carry the command out.
  if (caveat || ((plan.doubtful || plan.unsure) && !incomplete)) {
    const what = listed([...new Set(actions.map((action) => sayAction(action, kind)))], "and");
    const question = `${caveat ? `${caveat} ` : ""}${what.charAt(0).toUpperCase()}${what.slice(1)}${holds(caveat ?? "", "now\\.?") ? " now" : ""}?`;
    return { route: "clarify", ...base, question, missing: "confirmation", ...(incomplete && kind && { kind }) };
  }
  if (!incomplete) return { route: "act", ...base };
  const missing = lackOf(incomplete);
  const asked = missing === "target" ? askWhich(plan) : LANGUAGE.get(incomplete.intent)?.question;
  const hints = missing === "target" && { ...(kind && { kind }), ...(choices && { choices }) };
  return { route: "clarify", ...base, question: reason ? `${reason} ${asked}` : asked, missing, ...hints };
}
