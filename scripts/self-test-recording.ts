// Writes assets/self-test.wav, which a new version must hear correctly before it is kept.
import { join } from "node:path";
import { resample } from "../src/audio/resample.ts";
import { concatenate, SAMPLE_RATE } from "../src/audio/samples.ts";
import { encodeWav } from "../src/audio/wav.ts";
import { findPaths } from "../src/base/paths.ts";
import { settingsSchema } from "../src/settings/schema.ts";
import { createVoice } from "../src/voice/voice.ts";

const paths = findPaths(process.env);
const settings = settingsSchema.parse({});
const voice = createVoice({ settings, modelsFolder: paths.models, cacheFolder: paths.cache, steady: true });
const { samples, sampleRate } = await voice.synthesise("Set a timer for five minutes.");
await voice.close();

const silence = new Float32Array(SAMPLE_RATE / 5);
const speech = resample(samples, sampleRate, SAMPLE_RATE).map((sample) => sample / 2);
const sound = { samples: concatenate([silence, speech, silence]), sampleRate: SAMPLE_RATE };
await Bun.write(join(import.meta.dir, "../assets/self-test.wav"), encodeWav(sound));
