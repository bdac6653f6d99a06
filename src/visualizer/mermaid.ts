import type { ChartDescription, StateDescription } from "../../machines/description.ts";
import { isWithin, textOf, wordsOf } from "./labels.ts";

const keyOf = (id: string): string => id.replace(/\W/g, "_");

function encloses(state: StateDescription, source: string, target: string): boolean {
  return isWithin(target, state.id) && (source === state.id || isWithin(source, state.id));
}

/** The arrows for which `state` is the innermost state around both ends. */
function arrowsIn(state: StateDescription, chart: ChartDescription): string[] {
  // Mermaid can't draw an arrow from a state to its own child, so those start at a stand-in.
  const anywhere = `${keyOf(state.id)}_any`;
  const arrows = chart.transitions.flatMap((transition) => {
    const { source, targets } = transition;
    const from = source === state.id ? anywhere : keyOf(source);
    return targets
      .filter((to) => encloses(state, source, to) && !state.children.some((child) => encloses(child, source, to)))
      .map((to) => `${from} --> ${keyOf(to)}: ${textOf(wordsOf(transition, chart, false))}`);
  });
  return arrows.some((arrow) => arrow.startsWith(anywhere)) ? [`state "any state" as ${anywhere}`, ...arrows] : arrows;
}

function linesOf(state: StateDescription, chart: ChartDescription): string[] {
  const key = keyOf(state.id);
  const actors = state.invokes.map((actor) => ` (invoke ${actor})`).join("");
  const declaration = `state "${state.name}${actors}" as ${key}`;
  if (state.children.length === 0) return state.kind === "final" ? [declaration, `${key} --> [*]`] : [declaration];
  const divider = (index: number): string[] => (state.kind === "parallel" && index > 0 ? ["--"] : []);
  // Mermaid puts a state where it is last named, so the arrows come first.
  const body = [
    ...(state.initial ? [`[*] --> ${keyOf(state.initial)}`] : []),
    ...arrowsIn(state, chart),
    ...state.children.flatMap((child, index) => [...divider(index), ...linesOf(child, chart)]),
  ];
  return [`${declaration} {`, ...body.map((line) => `  ${line}`), "}"];
}

/** A Mermaid state diagram. Transitions with no target are left out. */
export function toMermaid(chart: ChartDescription): string {
  return ["stateDiagram-v2", ...linesOf(chart.root, chart)].join("\n");
}
