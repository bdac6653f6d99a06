/** Weighs the classifier's guesses against what the sentence really says. */
import type { Intent } from "../../machines/decision.ts";
import type { Guess } from "./classifier/head.ts";
import { NOUNS } from "./home-index.ts";
import { type IntentLanguage, LANGUAGE } from "./language.ts";
import { readPlan } from "./readers/index.ts";
import type { Context, Plan } from "./readers/reader.ts";
import { shapeOf, type Token } from "./tokens.ts";
import { holds, textOf } from "./words.ts";

/** Pika acts from this probability up. */
const SURE = 0.8;
/** From this one up, it asks back; below, the sentence goes to the bigger model. */
const LIKELY = 0.4;
const WORTH_READING = 0.03;

const SECOND_THOUGHTS =
  "not|dont|never|no|cant|cannot|wont|didnt|isnt|arent|shouldnt|without|i mean|sorry|or|instead|leave|keep|why";
const ASKS_ABOUT =
  "^(how (do|does|can|could|would|should|to)|why (is|are|did|does|do|would)|who|where|should (i|we)|what (happens|if|does|would)|" +
  "when (did|should|do|does|will)|(did|do|does|has|is|are|was|were) (?!me|you mind|it possible)\\w+|(i|we|he|she|they) (just )?(turned|switched|dimmed))";

export interface Weighed {
  plan: Plan;
  probability: number;
}

function hasStrangeWord(tokens: readonly Token[], { vocabulary }: IntentLanguage, plan: Plan): boolean {
  return tokens.some(
    ({ kind, text }) =>
      kind === "word" && !vocabulary.has(text) && !NOUNS.has(text) && !plan.understood?.includes(text),
  );
}

/** The plan for one intent, marked as doubtful unless the words bear it out. */
export function checkedPlan(intent: Intent, tokens: readonly Token[], context: Context): Plan | undefined {
  const language = LANGUAGE.get(intent);
  const [text, shape] = [textOf(tokens), shapeOf(tokens)];
  const plan = language && !holds(shape, language.vetoes) ? readPlan(intent, tokens, context) : undefined;
  if (!language || !plan) return undefined;
  const isCued = !language.cues || holds(text, language.cues);
  const isStrange = hasStrangeWord(tokens, language, plan) && !holds(text, language.lenient);
  if (language.exact && (!isCued || isStrange || holds(shape, "#device|#place|#duration|#color"))) return undefined;
  const isHedged =
    !language.harmless &&
    (holds(shape, ASKS_ABOUT) || (holds(shape, SECOND_THOUGHTS) && !holds(shape, language.negations)));
  return { ...plan, doubtful: plan.doubtful || !isCued || isStrange || isHedged };
}

/** Guesses that come to the same actions add up: `dim` and `set_brightness` agree on "dim it to 30%". */
export function weighGuesses(
  guesses: readonly Guess[],
  tokens: readonly Token[],
  context: Context,
): Weighed | undefined {
  const outcomes = new Map<string, Weighed>();
  let command = 0;
  for (const { label, probability } of guesses) {
    const plan = label === "other" || probability < WORTH_READING ? undefined : checkedPlan(label, tokens, context);
    if (!plan) continue;
    const key = JSON.stringify(plan.actions);
    const known = outcomes.get(key);
    outcomes.set(key, { plan: known?.plan ?? plan, probability: probability + (known?.probability ?? 0) });
    command += probability;
  }
  const [best] = [...outcomes.values()].sort((a, b) => b.probability - a.probability);
  if (!best || command < LIKELY) return undefined;
  return { ...best, plan: { ...best.plan, doubtful: best.plan.doubtful || best.probability < SURE } };
}
