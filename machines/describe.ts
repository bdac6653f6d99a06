import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition, InspectionEvent } from "xstate";
import type { ChartDescription, StateDescription, TransitionDescription } from "./description.ts";

const nameOf = (named: unknown): string => (typeof named === "string" ? named : (named as { type: string }).type);

/** XState's own actions, which start and cancel delays, are not the author's. */
const actionNames = (actions: readonly unknown[]): string[] =>
  actions.map(nameOf).filter((name) => name !== undefined && !name.startsWith("xstate."));

function transitionsOf(node: AnyStateNode): AnyTransitionDefinition[] {
  return [...[...node.transitions.values()].flat(), ...(node.always ?? [])];
}

function transitionId(transition: AnyTransitionDefinition): string {
  return `${transition.source.id}/${transitionsOf(transition.source).indexOf(transition)}`;
}

function triggerOf(transition: AnyTransitionDefinition): Pick<TransitionDescription, "trigger" | "cause"> {
  const { eventType, source } = transition;
  if (eventType === "") return { trigger: "always", cause: "" };
  if ("delay" in transition) return { trigger: "after", cause: String(transition.delay) };
  const [, trigger, id] = /^xstate\.(done|error)\.(?:actor|state)\.(.*)/.exec(eventType) ?? [];
  if (!trigger) return { trigger: "event", cause: eventType };
  const actor = source.invoke.find((invoke) => invoke.id === id);
  return { trigger: trigger as "done" | "error", cause: actor ? nameOf(actor.src) : source.key };
}

function describeTransition(transition: AnyTransitionDefinition): TransitionDescription {
  return {
    id: transitionId(transition),
    source: transition.source.id,
    targets: transition.target?.map((target) => target.id) ?? [],
    ...triggerOf(transition),
    guard: transition.guard === undefined ? undefined : nameOf(transition.guard),
    actions: actionNames(transition.actions),
  };
}

function describeState(node: AnyStateNode): StateDescription {
  return {
    id: node.id,
    name: node.key,
    kind: node.type as StateDescription["kind"],
    description: node.description,
    initial: node.type === "compound" ? node.initial.target[0]?.id : undefined,
    invokes: node.invoke.map((invoke) => nameOf(invoke.src)),
    entry: actionNames(node.entry),
    exit: actionNames(node.exit),
    children: Object.values(node.states).map(describeState),
  };
}

const withDescendants = (node: AnyStateNode): AnyStateNode[] => [
  node,
  ...Object.values(node.states).flatMap(withDescendants),
];

export function describeChart(machine: AnyStateMachine, childMachines: AnyStateMachine[] = []): ChartDescription {
  const root = describeState(machine.root);
  root.children.push(...childMachines.map((child) => describeState(child.root)));
  const states = [machine, ...childMachines].flatMap((one) => withDescendants(one.root));
  return { root, transitions: states.flatMap(transitionsOf).map(describeTransition) };
}

/** The ids of the transitions that an inspection event reports. `_transitions` is read only here. */
export function transitionsTaken(inspected: InspectionEvent): string[] {
  if (inspected.type !== "@xstate.microstep") return [];
  // A state's initial transition is reported too, but is not declared as one.
  return inspected._transitions.filter((taken) => transitionsOf(taken.source).includes(taken)).map(transitionId);
}

/** The ids of the active states, outermost first. */
export function activeStates(value: unknown, id = "pika"): string[] {
  if (typeof value === "string") return [id, `${id}.${value}`];
  return [id, ...Object.entries(value as object).flatMap(([key, inner]) => activeStates(inner, `${id}.${key}`))];
}
