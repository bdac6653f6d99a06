import { expect, test } from "bun:test";
import { silence } from "../../scripts/hearing/room.ts";
import { samplesIn } from "../../src/audio/samples.ts";
import { startWorker } from "../../src/base/workers.ts";
import { voicing } from "../../src/hearing/frames.ts";
import { PressSound } from "../../src/hearing/press-sound.ts";
import { eventually } from "../support/basics.ts";
import { spoken } from "../support/speech.ts";
import { brief, understandingOf } from "../understanding/home.ts";
import { hearingOf, holdButton } from "./listening.ts";

let jobs = 0;
function countingJobs(path) {
  const worker = startWorker(path);
  const post = worker.postMessage.bind(worker);
  worker.postMessage = (request) => {
    if (request.job) jobs++;
    post(request);
  };
  return worker;
}
const hearing = hearingOf(understandingOf(), { workers: { start: countingJobs, patienceMs: 60_000 } });

test("the words come at a pause, the result only at the release, and then no work is left", async () => {
  const sentence = await spoken("Switch the kettle on.");
  const press = holdButton(hearing);
  press.say(sentence);
  press.say(silence(0.5));
  await eventually(() => press.words.length > 0);
  expect(press.words).toEqual([expect.stringMatching(/kettle on/i)]);
  expect([Math.max(...press.levels) > 0.5, press.levels.at(-1)]).toEqual([true, 0]);
  expect(Bun.peek.status(press.heard)).toBe("pending");

  const before = jobs;
  press.say(silence(0.5));
  press.release();
  expect([brief((await press.heard).decision), jobs]).toEqual(["turn_on Kettle", before]);
});

test("what was made of a pause is dropped when more speech comes", async () => {
  const [first, second] = [await spoken("Switch the kettle on."), await spoken("In ten minutes.")];
  const press = holdButton(hearing);
  press.say(first);
  press.say(silence(0.3));
  await eventually(() => press.words.length > 0);
  press.say(second);
  press.release();
  expect(brief((await press.heard).decision)).toBe("turn_on Kettle delay_seconds=600");
});

test("a release in the middle of the last word waits for its end", async () => {
  const sentence = await spoken("Make the sofa lamp purple.");
  const middle = sentence.length - samplesIn(0.65);
  const press = holdButton(hearing);
  press.say(sentence.subarray(0, middle));
  press.release();
  // Lets the release be noticed, with no time passing.
  for (let turn = 0; turn < 20; turn++) await Promise.resolve();
  press.say(sentence.subarray(middle));
  expect(brief((await press.heard).decision)).toBe("set_color Sofa Lamp color=purple");
});

test("a cancelled press gives nothing, and lets go of the microphone", async () => {
  const sentence = await spoken("Switch the kettle on.");
  const press = holdButton(hearing);
  press.say(sentence);
  press.say(silence(0.5));
  press.cancel();
  await expect(press.heard).rejects.toMatchObject({ name: "AbortError" });
  await eventually(() => !press.isRecording);
  expect(press.words).toEqual([]);
});

test("a frame that was measured before all its sound had come is measured again", async () => {
  const sentence = await spoken("Switch the kettle on.");
  const captured = new PressSound();
  const eachFrame = (measure) => Array.from({ length: captured.frames }, (_, frame) => measure(frame));
  for (let at = 0; at < sentence.length; at += 1000) {
    captured.add(sentence.subarray(at, at + 1000));
    expect(eachFrame((frame) => captured.voicingAt(frame))).toEqual(
      eachFrame((frame) => voicing(captured.samples, frame)),
    );
  }
});
