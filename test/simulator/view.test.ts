import { expect, test } from "bun:test";
import fc from "fast-check";
import { BRAILLE, frameAsText, HALF_BLOCKS } from "../../src/hardware/display/terminal.ts";
import { Frame } from "../../src/screen/frame.ts";
import { formatEntry } from "../../src/simulator/log.ts";
import { recordingIn } from "../../src/simulator/samples.ts";
import { viewOf } from "../../src/simulator/view.ts";
import { idleStatus } from "../support/link.ts";

const lamp = (name, changes = {}) => ({ name, on: false, detail: "", color: [255, 0, 0], changed: 0, ...changes });
const sceneOf = (changes = {}) => ({
  frame: new Frame(),
  status: idleStatus(),
  lamps: [],
  transcript: [],
  typed: "",
  releases: false,
  color: false,
  ...changes,
});

test("pixels become the right braille dots and half blocks", () => {
  const frame = new Frame(32);
  for (const [x, y] of [
    [0, 0],
    [1, 3],
    [2, 1],
    [3, 0],
    [3, 1],
  ])
    frame.set(x, y);
  expect(frameAsText(frame, BRAILLE)[0].trimEnd()).toBe("⢁⠚");
  expect(
    frameAsText(frame, HALF_BLOCKS)
      .slice(0, 2)
      .map((line) => line.trimEnd()),
  ).toEqual(["▀ ▄█", " ▄"]);
});

test("the view fits any window, and no text brings a control character into it", () => {
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.lorem({ maxCount: 60 }),
    fc.constant("\x1b]0;title\x07\x9b2J\r\n"),
  );
  const size = fc.record({ columns: fc.integer({ min: 1, max: 200 }), rows: fc.integer({ min: 1, max: 60 }) });
  const holds = fc.property(size, fc.array(text), text, fc.constantFrom(32, 64), (size, texts, typed, height) => {
    const status = idleStatus({ banners: { console: { title: typed } } });
    const scene = sceneOf({
      frame: new Frame(height),
      status,
      lamps: texts.map((name) => lamp(name)),
      transcript: texts,
      typed,
    });
    const lines = viewOf(scene, size);
    expect(lines.length).toBe(size.rows);
    expect(lines.join("")).not.toMatch(/\p{Cc}/u);
    for (const line of viewOf({ ...scene, color: true }, size))
      expect(Bun.stringWidth(line)).toBeLessThanOrEqual(size.columns);
  });
  fc.assert(holds, { seed: 1, numRuns: 200 });
});

test("of 1,000 devices, the one that changed last is shown", () => {
  const lamps = Array.from({ length: 1000 }, (_, i) => lamp(`Lamp ${i}`));
  lamps[777] = lamp("Porch", { on: true, detail: "30% red", changed: 1 });
  expect(viewOf(sceneOf({ lamps }), { columns: 80, rows: 24 }).join("\n")).toMatch(
    /○ Lamp 0 .*● Porch 30% red\s+\+9\d\d more/s,
  );
});

test.each([false, true])("a log line is one line with no control character (JSON: %p)", (json) => {
  const line = formatEntry({ event: "turn", message: "a\x1b[2J\x9b\x7f\n\u202eb" }, json);
  expect(json ? JSON.parse(line).message : line).toBe("a [2J b");
});

test.each([
  ["lights.wav", "lights.wav"],
  ["'/tmp/my voice.WAV'", "/tmp/my voice.WAV"],
  ["/tmp/my\\ voice.m4a", "/tmp/my voice.m4a"],
  ["what is a wav file", undefined],
])("the line %j names the recording %j", (line, path) => {
  expect(recordingIn(line)).toBe(path);
});
