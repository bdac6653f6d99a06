import { expect, test } from "bun:test";
import { oneAtATime } from "../../src/base/one-at-a-time.ts";

test("a job waits for the one before it, and runs even if that one fails", async () => {
  const inTurn = oneAtATime();
  const gate = Promise.withResolvers();
  const started = [];
  const first = inTurn(() => started.push("first") && gate.promise);
  const second = inTurn(() => started.push("second") && "done");
  await Bun.sleep(0);
  expect(started).toEqual(["first"]);
  gate.reject("broken");
  expect(await Promise.allSettled([first, second])).toEqual([
    { status: "rejected", reason: "broken" },
    { status: "fulfilled", value: "done" },
  ]);
});
