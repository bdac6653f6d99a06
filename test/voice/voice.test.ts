import { afterAll, expect, test } from "bun:test";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeWav } from "../../src/audio/wav.ts";
import { startWorker } from "../../src/base/workers.ts";
import { speakReply } from "../../src/voice/speak-reply.ts";
import { createVoice } from "../../src/voice/voice.ts";
import { wavSpeaker } from "../../src/voice/wav-speaker.ts";
import { MODELS_FOLDER, scratchFolder, settingsFrom } from "../support/basics.ts";
import { idleStatus, runDriver } from "../support/link.ts";
import { TEST_CACHE, transcribed } from "../support/speech.ts";

const voices = [];
function voiceWith(toml = "", more = {}) {
  const settings = settingsFrom(`[voice]\n${toml}`);
  voices.push(createVoice({ settings, modelsFolder: MODELS_FOLDER, cacheFolder: TEST_CACHE, steady: true, ...more }));
  return voices.at(-1);
}
const voice = voiceWith();
afterAll(() => Promise.all(voices.map((each) => each.close())));

test.each([
  ["Turn on the kitchen lights.", /^turn on the kitchen lights\W*$/i],
  ["Switch off the light.", /^switch off the light\W*$/i],
  ["It is -5 °C outside.", /minus (5|five) degrees celsius outside/i],
  ["The tower was built in 1889.", /tower was built in 1889/i],
  ["Jupiter is the largest planet in the solar system.", /^jupiter is the largest planet in the solar system/i],
])("a recogniser understands: %s", async (text, words) => {
  expect(transcribed(await voice.synthesise(text))).toMatch(words);
});

test("a reply of two sentences ends up in a WAV file", async () => {
  const path = join(scratchFolder(), "reply.wav");
  const speaker = wavSpeaker(path);
  const reply = { id: 1, kind: "answer", text: "The sky is blue. The grass is green.", complete: true };
  await runDriver((link) => speakReply({ voice, speaker }, link), idleStatus({ reply, sounding: "reply" })).ended;
  await speaker.save();
  expect(transcribed(decodeWav(await Bun.file(path).bytes()))).toMatch(/sky is blue\W+the grass is green/i);
});

test("a WAV file that can't be written is a named fault", async () => {
  await expect(wavSpeaker(join(scratchFolder(), "no/such.wav")).save()).rejects.toMatchObject({ code: "cannot_save" });
});

test("a steady voice repeats itself exactly, and the speed setting shortens it", async () => {
  const { samples } = await voice.synthesise("Good morning to you.");
  expect((await voice.synthesise("Good morning to you.")).samples).toEqual(samples);
  const fast = await voiceWith("speed = 1.6").synthesise("Good morning to you.");
  expect(fast.samples.length).toBeLessThan(samples.length * 0.85);
});

test("text with nothing to say is silence, and too much is refused", async () => {
  expect((await voice.synthesise("東京 😀 ...")).samples).toHaveLength(0);
  await expect(voice.synthesise("a ".repeat(2001))).rejects.toMatchObject({ code: "text_too_long" });
});

test("an abort ends the wait before the sound is ready", async () => {
  const stopper = new AbortController();
  const order = [];
  const first = voice.synthesise("One.").then(() => order.push("first"));
  const second = voice.synthesise("Two.", stopper.signal).catch((error) => order.push(error.name));
  stopper.abort();
  await Promise.all([first, second]);
  expect(order).toEqual(["AbortError", "first"]);
});

test("a lost Worker is a named fault, and the next sentence works", async () => {
  let started = 0;
  const unlucky = voiceWith("", {
    startWorker: (path) => (started++ === 0 ? new Worker("data:text/javascript,process.exit(1)") : startWorker(path)),
  });
  await expect(unlucky.synthesise("Hello.")).rejects.toMatchObject({ code: "voice_failed" });
  expect((await unlucky.synthesise("Hello.")).samples.length).toBeGreaterThan(5000);
});

test("each thing that can be wrong with the voice's files is named", async () => {
  const folder = scratchFolder();
  const model = join(folder, "voice.onnx");
  const own = voiceWith(`model = "${model}"`, { cacheFolder: folder });
  await expect(voiceWith("", { modelsFolder: folder }).load()).rejects.toMatchObject({ code: "model_missing" });
  await expect(own.load()).rejects.toMatchObject({ code: "voice_missing" });
  writeFileSync(model, "not a model");
  await expect(own.load()).rejects.toMatchObject({ code: "voice_unusable" });
  copyFileSync(join(MODELS_FOLDER, "piper-ljspeech/en_US-ljspeech-medium.onnx.json"), `${model}.json`);
  await expect(own.load()).rejects.toMatchObject({ code: "voice_failed", hint: expect.stringContaining(model) });
});

test("a voice that is switched off needs no model", async () => {
  await expect(voiceWith("enabled = false", { modelsFolder: scratchFolder() }).load()).resolves.toBeUndefined();
});
