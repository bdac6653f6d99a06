import { existsSync } from "node:fs";
import { join } from "node:path";
import { unlessAborted } from "../../abortable.ts";
import type { Settings } from "../../config/schema.ts";
import { PikaError } from "../../errors.ts";
import type { Sound } from "../../hardware/speaker.ts";
import { requireModel } from "../../models/store.ts";
import { startWorker } from "../../workers.ts";
import type { VoiceAnswer, VoiceRequest } from "./voice.worker.ts";

const MAX_TEXT_LENGTH = 4000;

export interface Voice {
  /** False when the settings switch spoken replies off. */
  readonly enabled: boolean;
  /** Loads the model ahead of the first sentence, which would otherwise do so. */
  load(): Promise<void>;
  /** Rejects at once, with the signal's reason, when `signal` aborts. */
  synthesise(text: string, signal?: AbortSignal): Promise<Sound>;
  /** Frees the model. */
  close(): Promise<void>;
}

export interface VoiceSetup {
  settings: Pick<Settings, "voice">;
  modelsFolder: string;
  cacheFolder: string;
  /** The same text always gives the same sound, as test recordings need. */
  steady?: boolean;
}

export function createVoice({ settings: { voice }, modelsFolder, cacheFolder, steady = false }: VoiceSetup): Voice {
  let worker: Worker | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function findModel(): string {
    if (!voice.model) return join(requireModel(modelsFolder, "piper-ljspeech"), "en_US-ljspeech-medium.onnx");
    if (existsSync(voice.model)) return voice.model;
    throw new PikaError("voice_missing", "The voice's file is missing.", {
      hint: `There is no ${voice.model}. Check [voice] model.`,
    });
  }

  function stopWorker(): void {
    worker?.terminate();
    worker = undefined;
  }

  async function run(text: string): Promise<Sound> {
    const request: VoiceRequest = { text, options: { model: findModel(), cacheFolder, speed: voice.speed, steady } };
    const { promise, resolve } = Promise.withResolvers<VoiceAnswer>();
    worker ??= startWorker("src/speech/voice/voice.worker.ts");
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => resolve({ code: "voice_failed", message: "The voice failed.", hint: message });
    worker.postMessage(request);
    const answer = await promise;
    if ("sound" in answer) return answer.sound;
    stopWorker();
    throw new PikaError(answer.code, answer.message, { hint: answer.hint });
  }

  /** One at a time, so that what was cancelled while it waited costs nothing. */
  function inTurn<T>(job: () => T | Promise<T>): Promise<T> {
    const result = queue.then(job);
    queue = result.catch(() => {});
    return result;
  }

  async function synthesise(text: string, signal?: AbortSignal): Promise<Sound> {
    if (text.length > MAX_TEXT_LENGTH) {
      throw new PikaError("text_too_long", `I can't say more than ${MAX_TEXT_LENGTH} characters at once.`);
    }
    const sound = inTurn(() => {
      signal?.throwIfAborted();
      return run(text);
    });
    return signal ? unlessAborted(sound, signal) : sound;
  }

  return {
    enabled: voice.enabled,
    async load(): Promise<void> {
      if (voice.enabled) await synthesise("");
    },
    synthesise,
    close: () => inTurn(stopWorker),
  };
}
