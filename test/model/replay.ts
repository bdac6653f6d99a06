import { expect } from "bun:test";
import { createActor, SimulatedClock } from "xstate";
import { transitionsTaken } from "../../machines/describe.ts";

/** Such as "done asker", "after wordPace", or "after driverRetry button" for a delay that several regions share. */
function nameOf(type) {
  const [, delay, state] = /^xstate\.after\.(\w+)\.(.*)/.exec(type) ?? [];
  if (!delay) return type.replace(/^xstate\.(done|error)\.actor\./, "$1 ");
  const owner = /^pika\.(?:(delayed)|(?:drivers|conversation)\.(\w+))/.exec(state) ?? [];
  return ["after", delay, owner[1] ?? owner[2]].filter(Boolean).join(" ");
}

/**
 * Runs a chart whose actors and waits end only by the events sent, and holds every step to the chart's oracle.
 *
 * The oracle is told each step's number and event, and says what must be true afterwards:
 * - `lives`: rows of the actors and waits that are under way, each row ending with the step at which they began,
 *   or with no number if they are not. So one that is begun again too soon, or not again, is caught as well.
 * - `inputs`: what an actor that begins now is given.
 * - `shows`: what `observe` must find in the snapshot and in the actions of this step.
 */
export function replay({ machine, input, oracle, observe }, onTransition = () => {}) {
  const expected = oracle(input);
  const waits = new Map();
  const actorsSince = new Map();
  const path = [];
  const actions = [];

  function inspect(inspected) {
    transitionsTaken(inspected).forEach(onTransition);
    const { type, params } = inspected.action ?? {};
    if (type === "xstate.raise" && params.delay !== undefined) waits.set(params.id, path.length);
    if (type && !type.startsWith("xstate.")) actions.push({ type, params });
    if (type === "xstate.cancel") waits.delete(params.sendId);
  }
  const actor = createActor(machine, { input, inspect, clock: new SimulatedClock() }).start();

  function check(event) {
    const snapshot = actor.getSnapshot();
    const children = Object.entries(snapshot.children).filter(([, child]) => child);
    for (const [, child] of children) actorsSince.set(child, actorsSince.get(child) ?? path.length);
    const seen = observe(snapshot, actions.splice(0));
    const { lives, inputs = {}, shows } = expected(path.length, path.at(-1), event, seen);
    const after = `after ${path.join(" → ") || "the start"}`;

    expect(seen, `What shows and sounds ${after}`).toEqual(shows);
    const living = [...children.map(([id, child]) => [id, actorsSince.get(child)]), ...waits];
    const rows = lives.filter((row) => typeof row.at(-1) === "number");
    expect(Object.fromEntries(living.map(([id, since]) => [nameOf(id), since])), `What lives ${after}`).toEqual(
      Object.fromEntries(rows.flatMap((row) => row.slice(0, -1).map((name) => [name, row.at(-1)]))),
    );
    for (const [id, child] of children.filter(([, child]) => actorsSince.get(child) === path.length)) {
      expect(child.getSnapshot().input, `What ${id} is given ${after}`).toEqual(inputs[id]);
    }
  }

  check();
  return {
    snapshot: () => actor.getSnapshot(),
    send(event) {
      path.push(nameOf(event.type));
      waits.delete(event.type);
      actor.send(event);
      check(event);
    },
    [Symbol.dispose]: () => actor.stop(),
  };
}
