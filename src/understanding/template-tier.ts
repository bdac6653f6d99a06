import type { Intent, Slots } from "../../machines/decision.ts";
import { singular } from "./home-index.ts";
import type { Knowledge } from "./knowledge.ts";
import { readPlan } from "./readers/index.ts";
import { action, type Context, type Plan } from "./readers/reader.ts";
import { LONGEST_SECONDS } from "./readers/timing.ts";
import { follows, shapeOf, type Token } from "./tokens.ts";
import { textOf } from "./words.ts";

const SHORT_FORMS = { "i would": "id", "i am": "im", "it is": "its", "what is": "whats", "let us": "lets" };

/** The owner may have written "I'd" where the speaker says "I would", or the other way round. */
function spellingsOf(text: string): string[] {
  const swaps = Object.entries(SHORT_FORMS).flatMap(([long, short]) => [
    ` ${text} `.replace(` ${long} `, ` ${short} `).trim(),
    ` ${text} `.replace(` ${short} `, ` ${long} `).trim(),
  ]);
  return [...new Set([text, ...swaps])];
}

export function matchOwnerText(text: string, { commands }: Knowledge, timing: Slots = {}): Plan | undefined {
  const match = spellingsOf(text)
    .map((spelling) => commands.match(spelling))
    .find(Boolean);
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

/** If a sentence is two whole commands, the templates show where the first ends. */
export function splitByTemplates(tokens: readonly Token[], knowledge: Knowledge): Token[][] | undefined {
  const isCommand = (half: Token[]): boolean =>
    Boolean(knowledge.builtIn.match(textOf(half)) ?? matchOwnerCommand(half, knowledge));
  for (const [at, { kind, text }] of tokens.entries()) {
    if (kind !== "word" || (text !== "and" && text !== "then")) continue;
    const halves = [tokens.slice(0, at), tokens.slice(tokens[at + 1]?.text === "then" ? at + 2 : at + 1)];
    if (halves.every(isCommand)) return halves;
  }
  return undefined;
}

/** "Turn on the spots", for Kitchen Spots. Parts of names are too many and too short to steer hearing to. */
function switchesPartOfName(tokens: readonly Token[], { home }: Context): Intent | undefined {
  const [, way, word = ""] =
    /^(?:turn|switch) (on|off) the (\w+)(?: in the #place)?(?: please)?$/.exec(shapeOf(tokens)) ?? [];
  return home.byWord.has(singular(word)) ? (way === "on" ? "turn_on" : "turn_off") : undefined;
}

/** A template says which intent it is; the readers find its targets and slots, as they do for the other tiers. */
export function matchTemplate(tokens: readonly Token[], knowledge: Knowledge, context: Context): Plan | undefined {
  const intent = knowledge.builtIn.match(textOf(tokens))?.label ?? switchesPartOfName(tokens, context);
  return intent === undefined ? undefined : readPlan(intent as Intent, tokens, context);
}
