import type { Intent, Slots } from "../../machines/decision.ts";
import type { Knowledge } from "./knowledge.ts";
import { readPlan } from "./readers/index.ts";
import { action, type Context, type Plan } from "./readers/reader.ts";
import { LONGEST_SECONDS } from "./readers/timing.ts";
import { follows, type Token } from "./tokens.ts";
import { textOf } from "./words.ts";

export function matchOwnerText(text: string, { commands }: Knowledge, timing: Slots = {}): Plan | undefined {
  const match = commands.match(text);
  return match && { actions: [action("custom", { name: match.label, ...match.slots, ...timing })] };
}

/** One of the owner's commands, now or after a delay. */
export function matchOwnerCommand(tokens: readonly Token[], knowledge: Knowledge): Plan | undefined {
  const plan = matchOwnerText(textOf(tokens), knowledge);
  const at = tokens.findLastIndex((token) => token.kind === "duration");
  const delay = tokens[at];
  if (plan || delay?.kind !== "duration" || !follows(tokens, at, "in|after") || delay.value > LONGEST_SECONDS)
    return plan;
  return matchOwnerText(textOf(tokens.toSpliced(at - 1, 2)), knowledge, { delay_seconds: delay.value });
}

/** A template says which intent it is; the readers find its targets and slots, as they do for the other tiers. */
export function matchTemplate(tokens: readonly Token[], knowledge: Knowledge, context: Context): Plan | undefined {
  const intent = knowledge.builtIn.match(textOf(tokens))?.label;
  return intent === undefined ? undefined : readPlan(intent as Intent, tokens, context);
}
