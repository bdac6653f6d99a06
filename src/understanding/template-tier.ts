import type { Slots } from "../../machines/decision.ts";
import { action } from "../actions/skill.ts";
import type { Match } from "../grammar/matcher.ts";
import { LONGEST_SECONDS } from "../slots/durations.ts";
import type { Sentence } from "../slots/sentence.ts";
import { withWholeNames } from "../slots/short-names.ts";
import { isDelayAt } from "../slots/timing.ts";
import { type Reading, readPlan } from "./filling.ts";
import type { Knowledge } from "./knowledge.ts";
import type { Plan } from "./plan.ts";

export function matchOwnerText(text: string, { commands, home }: Knowledge, timing: Slots = {}): Plan | undefined {
  const swapped = (from: string, to: string): string => ` ${text} `.replace(` ${from} `, ` ${to} `).trim();
  const forms = home.language.entry<[string, string][]>("text.short_forms");
  const match = [...new Set([text, ...forms.flatMap(([long, short]) => [swapped(long, short), swapped(short, long)])])]
    .map((spelling) => commands.match(spelling))
    .find(Boolean);
  return (
    match && {
      actions: [action("custom", { name: match.label, ...match.slots, ...timing })],
      hasWildcard: match.wildcards !== undefined,
    }
  );
}

/** One of the owner's commands, now or after a delay. */
export function matchOwnerCommand(sentence: Sentence, knowledge: Knowledge): Plan | undefined {
  const { tokens } = sentence;
  const plan = matchOwnerText(sentence.text, knowledge);
  const at = tokens.findLastIndex((_, index) => isDelayAt(sentence, index));
  const delay = tokens[at];
  if (plan || delay?.kind !== "duration" || delay.value > LONGEST_SECONDS) return plan;
  return matchOwnerText(sentence.with(tokens.toSpliced(at - 1, 2)).text, knowledge, { delay_seconds: delay.value });
}

export const fitsTemplate = (sentence: Sentence, knowledge: Knowledge): boolean =>
  Boolean(knowledge.builtIn.match(sentence.text) ?? matchOwnerCommand(sentence, knowledge));

/** If a sentence is two whole commands, the templates show where the first ends. */
export function splitByTemplates(sentence: Sentence, knowledge: Knowledge): Sentence[] | undefined {
  const joint = sentence.language.pattern("sentence.template_joint", "start");
  for (const at of sentence.tokens.keys()) {
    const length = joint.exec(sentence.shapes.slice(at, at + 2).join(" "))?.[0].split(" ").length;
    const halves = length ? [sentence.slice(0, at), sentence.slice(at + length)] : undefined;
    if (halves?.every((half) => fitsTemplate(half, knowledge))) return halves;
  }
  return undefined;
}

/** Shortened names are too many to steer hearing to, so a command for devices is tried with whole ones. */
function matchShortened(sentence: Sentence, { builtIn, home, catalogue }: Knowledge): Match | undefined {
  const { text } = withWholeNames(sentence, home);
  const match = text === sentence.text ? undefined : builtIn.match(text);
  return catalogue.get(match?.label)?.targets && !match?.wildcards ? match : undefined;
}

/** A template says which intent it is and binds its slots. The extractors find the rest, as for the other tiers. */
export function matchTemplate(sentence: Sentence, knowledge: Knowledge, reading: Reading): Plan | undefined {
  const match = knowledge.builtIn.match(sentence.text) ?? matchShortened(sentence, knowledge);
  if (!match?.label) return undefined;
  const asSaid = (value: Slots[string]): Slots[string] =>
    match.wildcards?.includes(`${value}`) ? sentence.asWritten(`${value}`) : value;
  const bound = Object.fromEntries(Object.entries(match.slots).map(([name, value]) => [name, asSaid(value)]));
  return readPlan(match.label, sentence, { ...reading, bound });
}
