import { expect } from "bun:test";
import fc from "fast-check";

/** Far above what a sound parser needs on a busy machine, and far below what a runaway one takes. */
const MOST_MS = 20_000;
const MOST_GROWTH_BYTES = 400e6;

/** Checks a property with a fixed seed, and fails if that takes too much time or memory. */
export async function assertBounded(property, numRuns = 200) {
  const before = process.memoryUsage.rss();
  await fc.assert(property, { seed: 7, numRuns, interruptAfterTimeLimit: MOST_MS, markInterruptAsFailure: true });
  expect(process.memoryUsage.rss() - before).toBeLessThan(MOST_GROWTH_BYTES);
}
