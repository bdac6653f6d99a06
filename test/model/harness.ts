import { createRunner } from "../../src/assistant/runner.ts";
import { OUTPUTS } from "./samples.ts";

/** Lets every promise that can settle do so. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));

/** Moves from one deadline to the next, so that a delay started on the way counts from the right moment. */
function steppingClock() {
  const waiting = new Map();
  let now = 0;
  let lastId = 0;
  return {
    setTimeout(run, ms) {
      waiting.set(++lastId, { at: now + ms, run });
      return lastId;
    },
    clearTimeout: (id) => waiting.delete(id),
    async pass(ms) {
      const end = now + ms;
      for (;;) {
        const [id, next] = [...waiting].sort(([, one], [, other]) => one.at - other.at)[0] ?? [];
        if (!next || next.at > end) break;
        waiting.delete(id);
        now = next.at;
        next.run();
        await settle();
      }
      now = end;
    },
  };
}

/** The real chart and runner, with actors that end only when the test says so. */
export async function runChart() {
  const runs = [];
  const clock = steppingClock();
  const track = (name) => (input, link) =>
    new Promise((resolve, reject) => {
      runs.push({ name, input, link, resolve, reject });
      // A command that is stopped still has an outcome to tell.
      if (name !== "skills" && name !== "tools") link.signal.addEventListener("abort", () => resolve());
    });
  const runner = createRunner({
    clock,
    input: { volume: 70, muted: false },
    jobs: Object.fromEntries(Object.keys(OUTPUTS).map((name) => [name, track(name)])),
    driverFor: (name) => (link) => track(name)(undefined, link),
    delays: () => ({}),
  });
  const live = (name) => runs.filter((run) => !run.link.signal.aborted && (!name || run.name === name));
  const andSettle =
    (act) =>
    async (...values) => {
      act(...values);
      await settle();
      return runner.status();
    };
  runner.start();
  await settle();
  return {
    ...runner,
    stop() {
      for (const { resolve } of runs) queueMicrotask(resolve);
      return runner.stop();
    },
    runs,
    live,
    pass: (ms) => clock.pass(ms).then(runner.status),
    send: andSettle((type, payload) => runner.send({ type, ...payload })),
    finish: andSettle((name, output) => live(name)[0].resolve(output)),
    fail: andSettle((name, error = new Error("broken")) => live(name)[0].reject(error)),
  };
}
