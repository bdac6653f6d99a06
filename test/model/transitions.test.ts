import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import { getNextTransitions } from "xstate";
import { adjacencyMapToArray, getAdjacencyMap } from "xstate/graph";
import { wholeChart as chart } from "../../machines/charts.ts";
import { describeChart } from "../../machines/describe.ts";
import { SPINE } from "../../machines/status.ts";
import { CHARTS } from "./charts.ts";
import { replay } from "./replay.ts";

const flatten = (state) => [state, ...state.children.flatMap(flatten)];

describe.each(CHARTS.map((subject) => [subject.machine.id, subject]))("the %s chart", (id, subject) => {
  const { machine, input, payloads, outputs, walks } = subject;

  function samplesOf(type) {
    if (type.startsWith("xstate.after.")) return [{ type }];
    if (type.startsWith("xstate.error.actor.")) return [{ type, error: new Error("broken") }];
    const actor = /^xstate\.done\.actor\.(.*)/.exec(type)?.[1];
    if (actor) return outputs[actor].map((output) => ({ type, output }));
    // The rest, the chart raises by itself.
    return (payloads[type] ?? []).map((payload) => ({ type, ...payload }));
  }
  const typesOf = (transitions) => [...new Set(transitions.map(({ eventType }) => eventType))];

  /** For each edge of the walk's graph, the events of the shortest path to it and then along it. */
  function pathsOf({ regions, reads = () => [], only = /./ }) {
    const isOurs = ({ source }) =>
      !regions || source.id === id || regions.some((region) => `${source.id}.`.startsWith(`${id}.${region}.`));
    const serializeState = ({ value, context }) =>
      JSON.stringify([
        regions?.map((region) => region.split(".").reduce((inner, key) => inner[key], value)) ?? value,
        reads(context),
      ]);
    const events = (snapshot) =>
      typesOf(getNextTransitions(snapshot).filter(isOurs))
        .filter((type) => only.test(type))
        .flatMap(samplesOf);
    const edges = adjacencyMapToArray(getAdjacencyMap(machine, { input, events, serializeState, limit: 20_000 }));
    const shortest = new Map([[serializeState(edges[0].state), []]]);
    return edges.map(({ state, event, nextState }) => {
      const events = [...shortest.get(serializeState(state)), event];
      if (!shortest.has(serializeState(nextState))) shortest.set(serializeState(nextState), events);
      return events;
    });
  }

  test("generated paths take every declared transition, and after each step all is as the oracle says", () => {
    const declared = describeChart(machine).transitions;
    const untaken = new Set(declared.map((transition) => transition.id));
    for (const events of walks.flatMap(pathsOf)) {
      using run = replay(subject, (transition) => untaken.delete(transition));
      events.forEach(run.send);
    }
    expect(declared.filter((transition) => untaken.has(transition.id))).toEqual([]);
  });

  test("the oracle holds on random paths through all regions at once, with events that come out of turn", () => {
    const property = fc.property(fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 80, maxLength: 80 }), (picks) => {
      using run = replay(subject);
      for (const [which, sample] of picks) {
        if (run.snapshot().status !== "active") return;
        const inner = typesOf(getNextTransitions(run.snapshot())).filter((type) => type.startsWith("xstate."));
        const ends = inner.filter((type) => /^xstate\.(done\.actor|after)/.test(type));
        // Work that ends well is favoured, or few paths would get far.
        const types = [...Object.keys(payloads), ...inner, ...ends, ...ends, ...ends, ...ends];
        const samples = samplesOf(types[which % types.length]);
        if (samples.length > 0) run.send(samples[sample % samples.length]);
      }
    });
    fc.assert(property, { seed: 12, numRuns: 200, unbiased: true, endOnFailure: true, includeErrorInReport: true });
  });
});

test("the spine has its six states", () => {
  expect(flatten(chart.root).map(({ name }) => name)).toEqual(expect.arrayContaining([...SPINE]));
});

test("every invoked actor has an onError, and every job a time-out", () => {
  const has = (states, trigger) =>
    chart.transitions.some((it) => it.trigger === trigger && states.some(({ id }) => id === it.source));
  const invoking = flatten(chart.root).filter(({ invokes }) => invokes.length > 0);
  expect(invoking.filter((state) => !has([state], "error"))).toEqual([]);
  // A press lasts only as long as the recogniser that runs it, which has the time-outs.
  const jobStates = invoking.filter(({ id }) => !/^(pika\.drivers|pika\.listening|press)\./.test(id));
  const waits = jobStates.flatMap((state) => (state.children.length > 0 ? state.children : [state]));
  const around = ({ id }) => flatten(chart.root).filter((outer) => `${id}.`.startsWith(`${outer.id}.`));
  expect(waits.filter((state) => !has(around(state), "after"))).toEqual([]);
});

test("every delay is named, and every name is used", () => {
  const used = chart.transitions.filter(({ trigger }) => trigger === "after").map(({ cause }) => cause);
  const named = CHARTS.flatMap(({ machine }) => Object.keys(machine.implementations.delays));
  expect(new Set(used)).toEqual(new Set(named));
});

test("the chart imports nothing but XState and itself", async () => {
  const scanner = new Bun.Transpiler({ loader: "ts" });
  const files = [...new Bun.Glob("*.ts").scanSync({ cwd: `${import.meta.dir}/../../machines`, absolute: true })];
  const imports = await Promise.all(files.map(async (file) => scanner.scanImports(await Bun.file(file).text())));
  const foreign = imports.flat().filter(({ path }) => !path.startsWith("./"));
  expect(new Set(foreign.map(({ path }) => path))).toEqual(new Set(["xstate"]));
});
