import { expect, test } from "bun:test";
import { lacks } from "../support/basics.ts";
import { soak } from "./soak.ts";

test.skipIf(lacks("mosquitto") || process.platform !== "linux")("a short soak has no violation", async () => {
  const { violations, routes, interrupted, failures } = await soak({ presses: 80, seed: 1 });
  expect(violations).toEqual([]);
  expect(Object.keys(routes)).toEqual(expect.arrayContaining(["act", "ask", "ignore"]));
  expect(Math.min(Object.keys(interrupted).length, Object.keys(failures).length)).toBeGreaterThan(2);
});
