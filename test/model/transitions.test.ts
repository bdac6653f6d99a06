import { expect, test } from "bun:test";
import { createActor, getNextTransitions, SimulatedClock } from "xstate";
import { adjacencyMapToArray, getAdjacencyMap } from "xstate/graph";
import { DELAYS } from "../../machines/delays.ts";
import { describeChart, transitionsTaken } from "../../machines/describe.ts";
import { pikaMachine, statusOf } from "../../machines/pika.ts";
import { DRIVERS, SPINE } from "../../machines/status.ts";
import { OUTPUTS, PAYLOADS } from "./samples.ts";

const input = { volume: 70, muted: false };
const chart = describeChart(pikaMachine);
const flatten = (state) => [state, ...state.children.flatMap(flatten)];

function samplesOf(type) {
  if (type.startsWith("xstate.after.")) return [{ type }];
  if (type.startsWith("xstate.error.actor.")) return [{ type, error: new Error("broken") }];
  const actor = /^xstate\.done\.actor\.(.*)/.exec(type)?.[1];
  if (actor) return OUTPUTS[actor].map((output) => ({ type, output }));
  // The rest, the chart raises by itself.
  return (PAYLOADS[type] ?? []).map((payload) => ({ type, ...payload }));
}

// The product of all regions has millions of states, so each walk moves only regions that bear on each other,
// and tells states apart by those regions and by what their guards read.
const WALKS = [
  { regions: ["talk", "models"], reads: () => [] },
  {
    regions: ["talk", "reply"],
    reads: ({ reply, conversation, notices }) => [
      reply?.complete,
      reply?.shownWords > 0,
      !conversation.openQuestion,
      notices.length > 0,
    ],
  },
  { regions: ["bell", "talk"], reads: ({ bells }) => [bells.length > 0] },
  { regions: ["errands"], reads: () => [] },
  { regions: ["screen", "models", "bell"], reads: ({ timers }) => [timers.length] },
  ...DRIVERS.map((driver) => ({ regions: [`drivers.${driver}`], reads: () => [] })),
];

/** For each edge of the walk's graph, the events of the shortest path to it and then along it. */
function pathsOf({ regions, reads }) {
  const isOurs = ({ source }) =>
    source.id === "pika" || regions.some((region) => `${source.id}.`.startsWith(`pika.${region}.`));
  const serializeState = ({ value, context }) =>
    JSON.stringify([
      regions.map((region) => region.split(".").reduce((inner, key) => inner[key], value)),
      reads(context),
    ]);
  const events = (snapshot) =>
    [
      ...new Set(
        getNextTransitions(snapshot)
          .filter(isOurs)
          .map(({ eventType }) => eventType),
      ),
    ].flatMap(samplesOf);
  const edges = adjacencyMapToArray(getAdjacencyMap(pikaMachine, { input, events, serializeState, limit: 5000 }));
  const shortest = new Map([[serializeState(edges[0].state), []]]);
  return edges.map(({ state, event, nextState }) => {
    const events = [...shortest.get(serializeState(state)), event];
    if (!shortest.has(serializeState(nextState))) shortest.set(serializeState(nextState), events);
    return { events, value: nextState.value };
  });
}

test("the paths generated from the chart take every declared transition on a running actor", () => {
  const untaken = new Set(chart.transitions.map(({ id }) => id));
  const inspect = (inspected) => {
    for (const id of transitionsTaken(inspected)) untaken.delete(id);
  };
  for (const { events, value } of WALKS.flatMap(pathsOf)) {
    const actor = createActor(pikaMachine, { input, inspect, clock: new SimulatedClock() }).start();
    for (const event of events) actor.send(event);
    expect(actor.getSnapshot().value).toEqual(value);

    actor.send({ type: "button.pressed" });
    const { state, reply, ringing, screen } = statusOf(actor.getSnapshot());
    expect({ state, reply, ringing, screen }).toEqual({ state: "RECORDING", screen: "awake" });
    actor.stop();
  }
  expect(chart.transitions.filter(({ id }) => untaken.has(id))).toEqual([]);
});

test("the spine has its six states", () => {
  expect(flatten(chart.root).map(({ name }) => name)).toEqual(expect.arrayContaining([...SPINE]));
});

test("every invoked actor has an onError, and every job a time-out", () => {
  const has = (states, trigger) =>
    chart.transitions.some((it) => it.trigger === trigger && states.some(({ id }) => id === it.source));
  const invoking = flatten(chart.root).filter(({ invokes }) => invokes.length > 0);
  expect(invoking.filter((state) => !has([state], "error"))).toEqual([]);
  const jobStates = invoking.filter(({ id }) => !id.startsWith("pika.drivers."));
  const waits = jobStates.flatMap((state) => (state.children.length > 0 ? state.children : [state]));
  expect(waits.filter((state) => !has([state], "after"))).toEqual([]);
});

test("every delay is named, and every name is used", () => {
  const used = chart.transitions.filter(({ trigger }) => trigger === "after").map(({ cause }) => cause);
  expect(new Set(used)).toEqual(new Set(Object.keys(DELAYS)));
});

test("the chart imports nothing but XState and itself", async () => {
  const scanner = new Bun.Transpiler({ loader: "ts" });
  const files = [...new Bun.Glob("*.ts").scanSync({ cwd: `${import.meta.dir}/../../machines`, absolute: true })];
  const imports = await Promise.all(files.map(async (file) => scanner.scanImports(await Bun.file(file).text())));
  const foreign = imports.flat().filter(({ path }) => !path.startsWith("./"));
  expect(new Set(foreign.map(({ path }) => path))).toEqual(new Set(["xstate"]));
});
