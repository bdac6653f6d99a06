import { expect, test } from "bun:test";
import fc from "fast-check";
import { DRIVERS } from "../../machines/status.ts";
import { runChart, settle } from "./harness.ts";
import { OUTPUTS, PAYLOADS } from "./samples.ts";

const JOBS = Object.keys(OUTPUTS).filter((name) => name !== "delayed" && name !== "listener");
const events = Object.entries(PAYLOADS).map(([type, payloads]) =>
  fc.record({ type: fc.constant(type), payload: fc.constantFrom(...payloads) }),
);
const move = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.record({
      type: fc.constantFrom("button.pressed", "button.released", "text.typed"),
      payload: fc.constant({ text: "x" }),
    }),
  },
  { weight: 3, arbitrary: fc.oneof(...events) },
  // Counting back from the newest run reaches the live ones and also those that were cancelled.
  { weight: 6, arbitrary: fc.record({ finish: fc.nat(4), output: fc.nat(6) }) },
  { weight: 1, arbitrary: fc.record({ fail: fc.nat(15) }) },
  { weight: 1, arbitrary: fc.record({ wait: fc.constantFrom(100, 6000, 61_000, 125_000) }) },
);

async function make(chart, { type, payload, finish, output, fail, wait }) {
  if (type) return chart.send(type, payload);
  if (wait) return chart.pass(wait);
  const run =
    fail === undefined
      ? chart.runs.filter(({ name }) => JOBS.includes(name)).at(-1 - finish)
      : chart.runs.at(-1 - fail);
  if (!run) return;
  const [before, wasCancelled] = [chart.status(), run.link.signal.aborted];
  if (wasCancelled) run.link.send({ type: "text.typed", text: "from beyond the grave" });
  if (fail === undefined) run.resolve(OUTPUTS[run.name][output % OUTPUTS[run.name].length]);
  else run.reject(new Error("broken"));
  await settle();
  if (wasCancelled) expect(chart.status()).toBe(before);
}

const ACTOR_OF = {
  "talk.HEARING": "recogniser",
  "talk.CLASSIFYING": "classifier",
  "talk.ACTING": "skills",
  "talk.ASKING.THINKING": "asker",
  "talk.ASKING.CALLING": "tools",
  "listening.OPEN": "listener",
  "delayed.RUNNING": "skills",
  "sound.CHIME": "chime",
  "sound.BELL.STRIKING": "chime",
  "models.LOADING": "loader",
  "reply.GIVING.voice.SPEAKING": "speaker",
  ...Object.fromEntries(DRIVERS.map((driver) => [`drivers.${driver}.UP`, driver])),
};

test("whatever happens, no actor outlives its state, nothing acts after a cancel, and READY comes again", async () => {
  const statesSeen = new Set();
  const property = fc.asyncProperty(fc.array(move, { minLength: 20, maxLength: 60 }), async (moves) => {
    const chart = await runChart();
    const steps = [];
    chart.onStep((step) => steps.push(step));
    await chart.send("volume.changed", { volume: 1, muted: false });
    for (const next of moves) {
      await make(chart, next);
      const { active, status } = steps.at(-1);
      statesSeen.add(status.state);
      const expected = active.flatMap((id) => ACTOR_OF[id.replace("pika.", "")] ?? []);
      expect(
        chart
          .live()
          .map(({ name }) => name)
          .sort(),
      ).toEqual(expected.sort());
      if (next.type === "button.pressed")
        expect(status).toMatchObject({ state: "RECORDING", decision: undefined, speaking: false });
    }
    steps.forEach(({ event, status }, index) => {
      const enters = ["ACTING", "ASKING"].includes(status.state) && steps[index - 1].status.state !== status.state;
      if (enters) expect(event).toBe("xstate.done.actor.classifier");
    });
    // From here on, no actor ever answers.
    expect((await chart.pass(11 * 60_000)).state).toBe("READY");
    await chart.stop();
    expect(chart.live()).toEqual([]);
  });
  await fc.assert(property, { seed: 21, numRuns: 100 });
  expect(statesSeen.size).toBe(7);
});
