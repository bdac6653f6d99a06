import type { ChartDescription, StateDescription, TransitionDescription } from "../../machines/description.ts";

/** A run of text in one colour. */
export interface Words {
  text: string;
  tone: "plain" | "keyword" | "guard" | "action" | "actor";
}

export const withDescendants = (state: StateDescription): StateDescription[] => [
  state,
  ...state.children.flatMap(withDescendants),
];

export const isWithin = (id: string, ancestor: string): boolean => id.startsWith(`${ancestor}.`);

/** The last of several branches has no guard of its own. */
function isLastBranch(transition: TransitionDescription, chart: ChartDescription): boolean {
  const { source, trigger, cause } = transition;
  return chart.transitions.some(
    (other) => other.guard && other.source === source && other.trigger === trigger && other.cause === cause,
  );
}

/** Such as `done [isCommand] / keepDecision`. */
export function wordsOf(transition: TransitionDescription, chart: ChartDescription, withActions: boolean): Words[] {
  const { trigger, cause, actions } = transition;
  const guard = transition.guard ?? (isLastBranch(transition, chart) ? "else" : undefined);
  const actors = withDescendants(chart.root).find(({ id }) => id === transition.source)?.invokes ?? [];
  const words: Words[] = [];
  if (trigger !== "event") words.push({ text: trigger, tone: "keyword" });
  if (trigger === "event" || trigger === "after" || (cause && actors.length > 1)) {
    words.push({ text: cause, tone: "plain" });
  }
  if (guard) words.push({ text: `[${guard}]`, tone: "guard" });
  if (withActions && actions.length > 0) words.push({ text: `/ ${actions.join(", ")}`, tone: "action" });
  return words;
}

export const textOf = (words: Words[]): string => words.map(({ text }) => text).join(" ");
