/** Weighs the classifier's guesses against what the sentence really says. */
import type { Intent } from "../../machines/decision.ts";
import type { Guess } from "./classifier/head.ts";
import { NOUNS } from "./home-index.ts";
import { type IntentLanguage, LANGUAGE, VERBS } from "./language.ts";
import { readPlan } from "./readers/index.ts";
import type { Context, Plan } from "./readers/reader.ts";
import { follows, shapeOf, type Token } from "./tokens.ts";
import { holds, textOf } from "./words.ts";

/** Pika acts from this probability up, if the words bear it out. */
const SURE = 0.6;
/** The same, for a sentence with a word that its skill has never seen. */
const SURE_OF_STRANGE = 0.88;
/** Pika asks back if another command is this likely. */
const RIVAL = 0.22;
/** From this one up, it asks back; below, the sentence goes to the bigger model. */
const LIKELY = 0.3;
const WORTH_READING = 0.02;
/** What is left of an intent's probability when none of its cues was said, and when it is ruled out. */
const UNCUED = 0.4;
const RULED_OUT = 0.2;

const SECOND_THOUGHTS =
  "not|dont|never|no|cant|cannot|wont|doesnt|didnt|isnt|arent|shouldnt|without|i mean|sorry|or|instead|(leave|keep)( \\S+)* (on|off|alone)|" +
  "(#\\w+|on|off|lights?|fans?) (actually|make that) \\S+|i meant|(on|off) (and|then|and then)( back)? (on|off)( again)?$|half (of )?the lights";
/** In "all the lights off, omitting the bedroom", an unknown word may make an exception. */
const MAY_SPARE =
  "(all|every\\w*) (\\S+ )*lights?( on| off)? (?!(in|inside|on|off|of|at|for|and|except|but|across|throughout) )\\w+ the (#place|#device)";
const NO_SECOND_THOUGHT = /\b(why dont|why not|(dont|wouldnt) mind|but (not|leave|keep))\b/;
/** No answer to "Shall I?" would make a command of these. */
const ASKS_FOR_FACTS = "^(who|where|what (happens|does))";
const ASKS_ABOUT =
  "how (to|do i|can i)|^(how (do|does|can|could|would|should)|why (?!dont|not)\\w+|should (i|we)|what (if|would)|" +
  "when (did|should|do|does|will)|(did|does|has|was|were) \\w+|do (i|we|they)|(is|are) (?!it possible|you able)\\w+|" +
  "(i|we|he|she|they) (just |already )?(turned|switched|dimmed))";

/** Speaking of a device is not commanding it: "the light is on", "remind me to dim the lights". */
const TALKS_OF_DEVICES =
  "say|said|write|spell|translate|explain|remind|teach|imagine|pretend|search|(?<!mind |how about )(turning|switching|dimming)|" +
  "^(?!.*(sure|ensure|see|turn|switch|shut|want)).* (is|are)( still| already)? (on|off|out)$";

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

/** In "might I trouble you to dim the lights", the words before the verb change nothing. */
function withoutLeadIn(tokens: readonly Token[]): readonly Token[] {
  const verb = tokens.findIndex(
    ({ text }, at) => VERBS.has(text) && follows(tokens, at, "(you|me|us|as) to|please|you"),
  );
  return verb > 0 ? tokens.slice(verb) : tokens;
}

interface Checked {
  plan?: Plan;
  /** By which its probability is scaled. */
  factor: number;
  isStrange?: boolean;
}

/** The plan for one intent, marked as doubtful unless the words bear it out. */
function check(intent: Intent, tokens: readonly Token[], context: Context): Checked {
  const language = LANGUAGE.get(intent);
  const [text, shape] = [textOf(tokens), shapeOf(tokens)];
  if (!language || holds(shape, language.vetoes)) return { factor: RULED_OUT };
  if (!language.harmless && holds(shape, ASKS_FOR_FACTS)) return { factor: RULED_OUT };
  const plan = readPlan(intent, tokens, context);
  const isCued = !language.cues || holds(text, language.cues);
  if (!plan) return { factor: 1 };
  const isStrange = hasStrangeWord(withoutLeadIn(tokens), language, plan) && !holds(text, language.lenient);
  if (language.exact && (!isCued || isStrange || holds(shape, "#device|#place|#duration|#color"))) return { factor: 1 };
  const isHedged =
    !language.harmless &&
    (holds(shape, ASKS_ABOUT) ||
      (language.reader === "devices" && holds(shape, `${TALKS_OF_DEVICES}|${MAY_SPARE}`)) ||
      (holds(shape.replace(NO_SECOND_THOUGHT, ""), SECOND_THOUGHTS) && !holds(shape, language.negations)));
  // "Paint the kitchen blue" has a strange word, and no device to make up for it.
  const namesDevice = tokens.some(({ kind, text }) => kind === "device" || NOUNS.has(text));
  const isAdrift = isStrange && language.reader === "devices" && !namesDevice;
  const doubtful = plan.doubtful || isAdrift || isHedged || [text, shape].some((form) => holds(form, language.doubts));
  return { plan: { ...plan, doubtful, unsure: !isCued }, factor: isCued ? 1 : UNCUED, isStrange };
}

/** Guesses that come to the same actions add up: `dim` and `set_brightness` agree on "dim it to 30%". */
export function weighGuesses(
  guesses: readonly Guess[],
  tokens: readonly Token[],
  context: Context,
): Weighed | undefined {
  const outcomes = new Map<string, Weighed & { isStrange?: boolean }>();
  let [total, command] = [0, 0];
  for (const { label, probability } of guesses) {
    const isRead = label !== "other" && probability >= WORTH_READING;
    const { plan, factor, isStrange }: Checked = isRead ? check(label, tokens, context) : { factor: 1 };
    const share = probability * factor;
    total += share;
    if (!plan) continue;
    const key = JSON.stringify(plan.actions);
    const known = outcomes.get(key);
    outcomes.set(key, { plan, isStrange, ...known, probability: share + (known?.probability ?? 0) });
    command += share;
  }
  const [best, rival] = [...outcomes.values()].sort((a, b) => b.probability - a.probability);
  if (!best || command / total < LIKELY) return undefined;
  const probability = best.probability / total;
  const isSure = probability >= (best.isStrange ? SURE_OF_STRANGE : SURE) && (rival?.probability ?? 0) / total < RIVAL;
  return { probability, plan: { ...best.plan, unsure: best.plan.unsure || !isSure } };
}
