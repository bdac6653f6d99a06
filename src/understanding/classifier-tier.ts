/** Weighs the classifier's guesses against what the sentence really says. */
import type { Entry } from "../actions/catalogue.ts";
import type { Sentence } from "../slots/sentence.ts";
import type { Guess } from "./classifier/head.ts";
import { type Reading, readPlan } from "./filling.ts";
import type { Plan } from "./plan.ts";

/** Pika acts from this probability up, if the words bear it out. */
const SURE = 0.6;
/** The same, for a sentence with a word that its skill has never seen. */
const SURE_OF_STRANGE = 0.88;
/** Pika asks back if another command is this likely. */
const RIVAL = 0.22;
/** From this one up, it asks back; below, the sentence goes to the bigger model. */
const LIKELY = 0.3;
/** Many faint guesses don't add up to one that is worth a question. */
const WORTH_ASKING = 0.2;
/** The same, for a guess that fits no device that was spoken of. */
const WORTH_ASKING_WHICH = 0.36;
/** What a telltale weighs, beside all the classifier's guesses together. */
const TELLTALE = 4;
const WORTH_READING = 0.02;
/** What is left of an intent's probability when none of its cues was said, and when it is ruled out. */
const UNCUED = 0.4;
const RULED_OUT = 0.2;
/** What it is multiplied by when the sentence has words that seldom mean anything else. */
const TELLING = 6;

export interface Weighed {
  plan: Plan;
  probability: number;
}

function hasStrangeWord(sentence: Sentence, { vocabulary }: Entry, plan: Plan, { home }: Reading): boolean {
  const verb = sentence.tokens.findIndex(
    (_, at) => sentence.isAt(at, "text.verbs") && sentence.follows(at, "doubt.lead_in"),
  );
  return sentence.tokens
    .slice(Math.max(0, verb))
    .some(
      ({ kind, text }) =>
        kind === "word" && !vocabulary.has(text) && !home.nouns.has(text) && !plan.understood?.includes(text),
    );
}

interface Checked {
  plan?: Plan;
  /** By which its probability is scaled. */
  factor: number;
  isStrange?: boolean;
}

/** The plan for one intent, marked as doubtful unless the words bear it out. */
function check(entry: Entry, sentence: Sentence, reading: Reading): Checked {
  const { text, shape, language } = sentence;
  const { cues, vetoes, lenient, sure, negations, doubts, exact } = entry.wording;
  const holds = (form: string, words?: string): boolean => words !== undefined && language.compiled(words).test(form);
  const isHarmless = entry.risk === "harmless";
  if (holds(shape, vetoes) || (!isHarmless && sentence.has("doubt.asks_for_facts"))) return { factor: RULED_OUT };
  const plan = readPlan(entry.name, sentence, reading);
  if (!plan) return { factor: 1 };
  const isCued = !cues || holds(text, cues);
  const isStrange = hasStrangeWord(sentence, entry, plan, reading) && !holds(text, lenient);
  const unread = sentence.with(
    sentence.tokens.filter((token) => !token.text.split(" ").every((word) => plan.understood?.includes(word))),
  );
  if (exact && (!isCued || isStrange || unread.hasKind("device", "place", "duration", "color"))) return { factor: 1 };
  const isHedged =
    !isHarmless &&
    (sentence.has("doubt.asks_about") ||
      (entry.targets && !entry.targets.optional && sentence.has("doubt.about_devices")) ||
      (sentence.has("doubt.second_thought") && !holds(shape, negations)));
  // "Paint the kitchen blue" has a strange word, and no device to make up for it.
  const namesDevice = sentence.tokens.some((token) => token.kind === "device" || reading.home.nouns.has(token.text));
  const isAboutNothing = isHarmless && !namesDevice && !sentence.hasKind("place") && !sentence.has("doubt.asks_state");
  if (isAboutNothing && entry.targets?.wary && !plan.actions[0]?.targets.length) return { factor: 1 };
  const isAdrift = isStrange && entry.targets?.wary && !namesDevice;
  const doubtful = plan.doubtful || isAdrift || isHedged || [text, shape].some((form) => holds(form, doubts));
  return {
    plan: { ...plan, doubtful, unsure: !isCued },
    factor: holds(text, sure) ? TELLING : isCued ? 1 : UNCUED,
    isStrange,
  };
}

/** Guesses that come to the same actions add up: `dim` and `set_brightness` agree on "dim it to 30%". */
export function weighGuesses(guesses: readonly Guess[], sentence: Sentence, reading: Reading): Weighed | undefined {
  const outcomes = new Map<string, Weighed & { isStrange?: boolean }>();
  let [total, command] = [0, 0];
  const told = reading.catalogue.entries
    .filter(({ wording: { telltales } }) => telltales && sentence.language.compiled(telltales).test(sentence.text))
    .filter((entry) => check(entry, sentence, reading).plan)
    .map(({ name }) => ({ label: name, probability: TELLTALE }));
  for (const { label, probability } of [...told, ...guesses]) {
    const entry = probability >= WORTH_READING ? reading.catalogue.get(label) : undefined;
    const { plan, factor, isStrange }: Checked = entry ? check(entry, sentence, reading) : { factor: 1 };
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
  const lacksTarget = best.plan.actions.some((one) => reading.catalogue.lackOf(one) === "target");
  if (probability < (lacksTarget ? WORTH_ASKING_WHICH : WORTH_ASKING)) return undefined;
  const isSure = probability >= (best.isStrange ? SURE_OF_STRANGE : SURE) && (rival?.probability ?? 0) / total < RIVAL;
  return { probability, plan: { ...best.plan, unsure: best.plan.unsure || !isSure } };
}
