/** Chooses between the free and the steered readings of a recording, or asks when the choice is close. */
import type { Decision, Reading, Readings } from "../../machines/decision.ts";
import { settle } from "../intent/questions.ts";
import type { Recognised, SteeredReading } from "./serve.ts";

export type Understand = (text: string) => Promise<Decision>;

export interface Weighed {
  decision: Decision;
  /** The probability of the likeliest meaning. */
  certainty: number;
}

/** Pika acts from this probability up. */
const ENOUGH = 0.65;
/** A command that is less likely than that, but at least this likely, is offered as a question. */
const WORTH_ASKING = 0.3;
/** A reading this much less likely than the best is not even looked at, except to name a rival. */
const NEGLIGIBLE = 0.002;

/** What each piece of evidence adds to the log-odds that a steered reading was said, and not the free one. */
const WEIGHTS = {
  base: -2.76,
  margin: -0.3,
  behind: -0.55,
  rarity: 0.29,
  length: 2.2,
  dropped: -0.13,
  added: -0.52,
  changed: -0.21,
};
type Evidence = typeof WEIGHTS;

/** The length counts for a sentence because small errors add up over it, and chance is less likely to fit it. */
export function evidenceFor(reading: SteeredReading, { free, steered }: Recognised): Evidence {
  const { dropped, added, changed, length } = reading.difference;
  return {
    base: 1,
    margin: free.score - reading.score,
    behind: Math.max(...steered.map(({ score }) => score)) - reading.score,
    rarity: reading.rarity - free.rarity,
    length: Math.log(1 + length),
    dropped,
    added,
    changed,
  };
}

const logOddsOf = (evidence: Evidence): number =>
  Object.entries(WEIGHTS).reduce((sum, [name, weight]) => sum + weight * evidence[name as keyof Evidence], 0);

/** No likeness of sound may make a command out of its opposite. */
const NEGATION = /\b(don['’]?t|not|never(?! ?mind))\b/i;

/** The readings that lead to one Decision. The first is the likeliest. */
interface Meaning {
  decision: Decision;
  reading: Reading;
  probability: number;
}

const rounded = (value: number): number => Math.round(value * 100) / 100;
const shown = ({ text, score }: Reading): Reading => ({ text, score: rounded(score) });

async function meaningsOf(found: Recognised, understand: Understand): Promise<Meaning[]> {
  const { free } = found;
  const steered = found.steered
    .filter(({ text }) => NEGATION.test(text) || !NEGATION.test(free.text.split(" ").slice(0, 3).join(" ")))
    .map((reading) => ({ reading, odds: Math.exp(logOddsOf(evidenceFor(reading, found))) }));
  const options = [...steered, { reading: free, odds: 1 }].sort((a, b) => b.odds - a.odds);
  const total = options.reduce((sum, { odds }) => sum + odds, 0);

  const meanings = new Map<string, Meaning>();
  for (const { reading, odds } of options) {
    if (odds / total < NEGLIGIBLE && meanings.size > 1) break;
    const decision = await understand(reading.text);
    const key = JSON.stringify([decision.route, decision.actions]);
    const meaning = meanings.get(key) ?? { decision, reading, probability: 0 };
    meaning.probability += odds / total;
    meanings.set(key, meaning);
  }
  return [...meanings.values()].sort((a, b) => b.probability - a.probability);
}

function readingsOf({ free, steered: [best] }: Recognised, chosen: Meaning, rival?: Meaning): Readings {
  const steered = chosen.reading === free ? best : chosen.reading;
  return {
    free: shown(free),
    ...(steered && { steered: shown(steered), margin: rounded(free.score - steered.score) }),
    ...(rival && { rival: shown(rival.reading), rival_margin: rounded(chosen.reading.score - rival.reading.score) }),
    chosen: chosen.reading === free ? "free" : "steered",
    probability: rounded(chosen.probability),
  };
}

export async function weigh(found: Recognised, understand: Understand): Promise<Weighed> {
  const meanings = await meaningsOf(found, understand);
  const likeliest = meanings[0] as Meaning;
  const certainty = likeliest.probability;
  const command = meanings.find(({ decision }) => decision.route === "act");
  const isClose = certainty < ENOUGH;
  const offered = isClose && command && command.probability >= WORTH_ASKING ? command : undefined;
  const unbent = meanings.find(({ decision }) => decision.route !== "act");
  const chosen = isClose ? (offered ?? unbent ?? likeliest) : likeliest;

  const { decision } = chosen;
  const doubt =
    isClose && decision.route === "act" && settle({ actions: decision.actions, doubtful: true }, decision.tier);
  const readings = readingsOf(
    found,
    chosen,
    meanings.find((meaning) => meaning !== chosen),
  );
  return { decision: { ...decision, ...doubt, readings }, certainty };
}
