import type { ChartDescription, StateDescription, TransitionDescription } from "../../machines/description.ts";

const unlessEmpty = <T extends object>(value: T): T | undefined => (Object.keys(value).length > 0 ? value : undefined);
const named = (names: string[]): object[] | undefined => unlessEmpty(names.map((type) => ({ type })));

function branches(transitions: TransitionDescription[]): object[] | undefined {
  return unlessEmpty(
    transitions.map(({ targets, guard, actions }) => ({
      target: targets.length > 1 ? targets.map((id) => `#${id}`) : targets[0] && `#${targets[0]}`,
      guard: guard && { type: guard },
      actions: named(actions),
    })),
  );
}

function byCause(transitions: TransitionDescription[]): object | undefined {
  const groups = [...Map.groupBy(transitions, ({ cause }) => cause)];
  return unlessEmpty(Object.fromEntries(groups.map(([cause, group]) => [cause, branches(group)])));
}

function configOf(state: StateDescription, chart: ChartDescription): object {
  const own = (trigger: TransitionDescription["trigger"], cause?: string): TransitionDescription[] =>
    chart.transitions.filter(
      (one) => one.source === state.id && one.trigger === trigger && (cause === undefined || one.cause === cause),
    );
  const actors = state.invokes.map((src) => ({
    src,
    onDone: branches(own("done", src)),
    onError: branches(own("error", src)),
  }));
  return {
    id: state.id,
    type: state.kind === "parallel" || state.kind === "final" ? state.kind : undefined,
    description: state.description,
    initial: state.children.find(({ id }) => id === state.initial)?.name,
    entry: named(state.entry),
    exit: named(state.exit),
    invoke: unlessEmpty(actors),
    on: byCause(own("event")),
    after: byCause(own("after")),
    always: branches(own("always")),
    onDone: branches(own("done").filter(({ cause }) => !state.invokes.includes(cause))),
    states: unlessEmpty(Object.fromEntries(state.children.map((child) => [child.name, configOf(child, chart)]))),
  };
}

/** The argument of XState's `createMachine`, which is what Stately's editor imports. */
export const toStately = (chart: ChartDescription): object => configOf(chart.root, chart);
