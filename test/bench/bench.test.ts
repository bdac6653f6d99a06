import { expect, test } from "bun:test";
import { table } from "../../src/bench/report.ts";
import { longestStall } from "../../src/bench/subject.ts";
import { homeWith, pika } from "../support/pika.ts";

test("the benchmark gives every figure", async () => {
  const { lines, code } = await pika(["bench", "--quick", "--json"]);
  expect([code, lines.filter(({ value }) => typeof value !== "number")]).toEqual([0, []]);
  const ids = ["realtime", "at_once", "start", "memory", "idle_cpu", "stall", "speech_3_s", "home_16", "home_1000"];
  ids.push("mixed_decision", ...(Bun.which("mpd") ? ["library_memory"] : []));
  expect(lines.map(({ id }) => id)).toEqual(expect.arrayContaining(ids));
}, 600_000);

test("a folder with no recordings is refused", async () => {
  const home = homeWith();
  expect(await pika(["bench", "--recordings", home], { home })).toMatchObject({
    code: 1,
    err: expect.stringContaining("Found 0 WAV files"),
  });
});

test("the probe sees a blocked event loop", async () => {
  expect(await longestStall(async () => Bun.sleepSync(60))).toBeGreaterThan(50);
});

test("a figure past its target, or with no value, is marked as missed", () => {
  const rows = table(
    [19, 21, undefined].map((value) => ({ id: "wait", label: "Wait", unit: "ms", at_most: 20, value })),
  );
  expect(rows.match(/met|MISSED/g)).toEqual(["met", "MISSED", "MISSED"]);
});
