/** Finds the weights under which the right readings are likeliest, by gradient ascent with Adam's steps. */
import { type Evidence, oddsOf, WEIGHTS, type Weights } from "../../src/hearing/reading-evidence.ts";

/** The options for one recording. The one with no evidence stands for "no command". */
export type Example = { evidence: Evidence; isRight: boolean }[];

const STEPS = 600;
const NAMES = Object.keys(WEIGHTS) as (keyof Weights)[];
const zeros = (): Weights => Object.fromEntries(NAMES.map((name) => [name, 0])) as Weights;

function slopeAt(weights: Weights, examples: Example[]): Weights {
  const slope = zeros();
  for (const options of examples) {
    const weighed = options.map((option) => ({ ...option, odds: oddsOf(option.evidence, weights) }));
    const total = weighed.reduce((sum, { odds }) => sum + odds, 0);
    const right = weighed.reduce((sum, { odds, isRight }) => sum + (isRight ? odds : 0), 0);
    for (const { evidence, isRight, odds } of weighed) {
      const surprise = (isRight ? odds / right : 0) - odds / total;
      for (const name of NAMES) slope[name] += surprise * (evidence[name] ?? 0);
    }
  }
  return slope;
}

export function fit(examples: Example[]): Weights {
  const [weights, momentum, spread] = [zeros(), zeros(), zeros()];
  for (let step = 1; step <= STEPS; step++) {
    const slope = slopeAt(weights, examples);
    for (const name of NAMES) {
      momentum[name] += 0.1 * (slope[name] - momentum[name]);
      spread[name] += 0.05 * (slope[name] ** 2 - spread[name]);
      weights[name] += (0.1 * (1 - step / STEPS) * momentum[name]) / (Math.sqrt(spread[name]) + 1e-9);
    }
  }
  for (const name of NAMES) weights[name] = Number(weights[name].toFixed(2));
  return weights;
}
