import { SAMPLE_RATE } from "../audio/samples.ts";
import { LANGUAGE_TAG } from "./language.ts";
import type { Engine, Setup } from "./serve.ts";
import { usual } from "./versions.ts";

/** What a kind of model needs besides its files. */
const OPTIONS: Record<string, object> = {
  whisper: { language: LANGUAGE_TAG, task: "transcribe" },
  canary: { srcLang: LANGUAGE_TAG, tgtLang: LANGUAGE_TAG, usePnc: 1 },
  sense_voice: { language: LANGUAGE_TAG, useInverseTextNormalization: 1 },
};

/** Any offline model of sherpa-onnx. It ends the whole process when it dislikes a file, so it gets one of its own. */
export async function loadSherpa({ model: { kind, section, files, tokens }, threads }: Setup): Promise<Engine> {
  const { OfflineRecognizer } = require("sherpa-onnx-node");
  const recogniser = new OfflineRecognizer({
    modelConfig: { [section]: { ...files, ...OPTIONS[kind] }, tokens, numThreads: threads, debug: 0 },
  });
  return {
    async recognise({ clip }) {
      const stream = recogniser.createStream();
      stream.acceptWaveform({ samples: usual(clip), sampleRate: SAMPLE_RATE });
      // It can't be stopped, but it runs on a thread of its own, so the next press does not wait for it.
      const { text } = await recogniser.decodeAsync(stream);
      return { free: { text: text.trim(), score: 0, rarity: 0 }, steered: [] };
    },
  };
}
