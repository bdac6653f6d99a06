import { afterAll } from "bun:test";
import * as room from "../../scripts/hearing/room.ts";
import { concatenate, powerOf, SAMPLE_RATE } from "../../src/audio/samples.ts";
import { fileSource } from "../../src/hardware/audio/file.ts";
import { createHearing } from "../../src/hearing/hearing.ts";
import { MODELS_FOLDER, settingsFrom } from "../support/basics.ts";

const never = () => new AbortController().signal;

/** Hearing with the real models, closed when the file's tests end. */
export function hearingOf(understanding, { toml, workers } = {}) {
  const hearing = createHearing({ settings: settingsFrom(toml), modelsFolder: MODELS_FOLDER, understanding, workers });
  afterAll(() => hearing.close());
  return hearing;
}

/** The Decision for a recording that arrives at the release. */
export async function hear(hearing, samples, conversation = { lastTargets: [] }) {
  const sound = fileSource(samples, { realtime: false });
  const heard = await hearing.listen({ sound, released: AbortSignal.abort(), signal: never(), conversation });
  return hearing.decide(heard, conversation, never());
}

export function acrossARoom(speech, seed) {
  const random = room.seeded(seed);
  const wet = room.reverberate(concatenate([room.silence(0.3), speech]), { seconds: 0.35, directDb: 5 }, random);
  return room.addInto(wet, room.atPower(room.dishes(wet.length / SAMPLE_RATE, random), powerOf(wet) / 25));
}

/** A press whose sound the test feeds in by hand, so that nothing depends on the speed of the machine. */
export function holdButton(hearing) {
  const [button, cancelling] = [new AbortController(), new AbortController()];
  const press = {
    words: [],
    levels: [],
    isRecording: true,
    release: () => button.abort(),
    cancel: () => cancelling.abort(),
  };
  const sound = {
    record(onSound, signal) {
      press.say = (samples) => {
        for (let at = 0; at < samples.length && !signal.aborted; at += 320) onSound(samples.subarray(at, at + 320));
      };
      return new Promise((resolve) => signal.addEventListener("abort", resolve)).then(() => {
        press.isRecording = false;
      });
    },
  };
  press.heard = hearing.listen({
    sound,
    released: button.signal,
    signal: cancelling.signal,
    conversation: { lastTargets: [] },
    onWords: (text) => press.words.push(text),
    onLevel: (level) => press.levels.push(level),
  });
  return press;
}
