/** Chooses between the free and the steered reading of a recording. */
import type { Decision, Readings } from "../../machines/decision.ts";
import type { Found } from "./search.ts";

export type Understand = (text: string) => Promise<Decision>;

export async function weigh({ free, steered: [steered] }: Found, understand: Understand): Promise<Decision> {
  const margin = steered && free.score - steered.score;
  const chosen = steered && free.score - steered.score < 5 + 0.3 * steered.text.split(" ").length ? "steered" : "free";
  const readings: Readings = { free, steered, margin, chosen };
  return { ...(await understand((readings[chosen] ?? free).text)), readings };
}
