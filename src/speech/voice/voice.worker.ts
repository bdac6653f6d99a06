import { messageOf, PikaError } from "../../errors.ts";
import type { Sound } from "../../hardware/speaker.ts";
import { toPhonemes } from "./phonemes.ts";
import { preparePiper } from "./piper-files.ts";
import { sayable } from "./sayable.ts";
import { splitPhrases } from "./sentences.ts";

export interface VoiceOptions {
  model: string;
  cacheFolder: string;
  speed: number;
  /** Leaves out the voice's random variation, so that a text always gives the same sound. */
  steady: boolean;
}
export type VoiceRequest = { options: VoiceOptions; text: string };
export type VoiceAnswer = { sound: Sound } | { code?: string; message?: string; hint?: string };

declare const self: Worker;

/** Piper's memory grows with the length of what it says in one go. */
const MAX_PHONEMES = 200;

const PEAK = 0.9;

/** Piper's own level is low, and differs from sentence to sentence. */
function normalised({ samples, sampleRate }: Sound): Sound {
  const peak = samples.reduce((highest, sample) => Math.max(highest, Math.abs(sample)), 0.05);
  return { samples: samples.map((sample) => (sample * PEAK) / peak), sampleRate };
}

async function loadPiper({ model, cacheFolder, speed, steady }: VoiceOptions): Promise<(text: string) => Sound> {
  const files = await preparePiper(model, cacheFolder);
  const { OfflineTts } = require("sherpa-onnx-node");
  const piper = new OfflineTts({
    model: {
      vits: {
        model: files.model,
        tokens: files.tokens,
        // sherpa-onnx takes zero to mean its default.
        noiseScale: steady ? 1e-20 : files.inference.noise_scale,
        noiseScaleW: steady ? 1e-20 : files.inference.noise_w,
        lengthScale: files.inference.length_scale / speed,
      },
      numThreads: 2,
      provider: `cpu:${files.options}`,
    },
    maxNumSentences: 1,
  });
  return (text) => {
    const phrases = splitPhrases(toPhonemes(sayable(text), files.notation), MAX_PHONEMES);
    if (phrases.length === 0) return { samples: new Float32Array(), sampleRate: piper.sampleRate };
    const phonemeCodepoints = phrases.map((phrase) => [...phrase].map((phoneme) => phoneme.codePointAt(0)));
    const generationConfig = { phonemeCodepoints, speed: 1, silenceScale: 1 };
    return normalised(piper.generate({ text, generationConfig, enableExternalBuffer: false }));
  };
}

let loaded: ReturnType<typeof loadPiper> | undefined;

async function answer({ options, text }: VoiceRequest): Promise<VoiceAnswer> {
  try {
    loaded ??= loadPiper(options);
    return { sound: (await loaded)(text) };
  } catch (error) {
    if (error instanceof PikaError) return { code: error.code, message: error.message, hint: error.hint };
    return { hint: `${options.model}: ${messageOf(error)}` };
  }
}

self.onmessage = async ({ data }: MessageEvent<VoiceRequest>) => self.postMessage(await answer(data));
