import { expect, test } from "bun:test";
import { LazyWorker } from "../../src/base/lazy-worker.ts";
import { eventually } from "../support/basics.ts";

test("a hung Worker is given up, but ended only when its call has returned", async () => {
  const source = "onmessage = ({ data }) => { Atomics.wait(data, 0, 0); postMessage('back'); };";
  const events = [];
  const worker = new LazyWorker("unused", 50, () => {
    const started = new Worker(URL.createObjectURL(new Blob([source])));
    for (const type of ["message", "close"]) started.addEventListener(type, () => events.push(type));
    return started;
  });
  const gate = new Int32Array(new SharedArrayBuffer(4));
  await expect(worker.exchange(gate)).rejects.toThrow("hung");
  Atomics.store(gate, 0, 1);
  Atomics.notify(gate, 0);
  await eventually(() => events.includes("close"));
  expect(events).toEqual(["message", "close"]);
});
