import { EventEmitter, on } from "node:events";
import { stat } from "node:fs/promises";
import { totalmem } from "node:os";
import { PikaError } from "../errors.ts";
import { startWorker } from "../workers.ts";
import type { Completion, LanguageModel } from "./language-model.ts";
import type { LocalReply, LocalRequest } from "./local-model.worker.ts";

type Failure = Extract<LocalReply, { type: "ended" }>["failure"];

const UNLOAD_AFTER_MS = 10 * 60_000;

/** Faults that would be cryptic, or would end the process, if llama.cpp met them. */
async function checkFile(path: string): Promise<void> {
  const refuse = (code: string, message: string, hint: string): never => {
    throw new PikaError(code, message, { hint: `${hint} Check [ask] local_model.` });
  };
  const file = await stat(path).catch(() => undefined);
  if (!file?.isFile())
    return refuse("local_model_missing", "The local model's file is missing.", `There is no file ${path}.`);
  const start = await Bun.file(path).slice(0, 4).text().catch(String);
  if (start !== "GGUF")
    refuse("local_model_unusable", "The local model is not a GGUF file.", `${path} can't be read as one.`);
  if (file.size > totalmem() * 0.8) {
    refuse("local_model_too_big", "The local model is too big for this computer.", `${path} does not fit in memory.`);
  }
}

function explain({ loaded, reason }: NonNullable<Failure>, path: string): PikaError {
  const hint = `${path}: ${reason.slice(0, 300)}`;
  return loaded
    ? new PikaError("local_model_failed", "The local model failed.", { hint })
    : new PikaError("local_model_unusable", "The local model could not be loaded.", { hint });
}

/** A GGUF model in a Worker. It is loaded at the first request, and gives its memory back when it is not used. */
export function createLocalModel(path: string): LanguageModel {
  const closing = new AbortController();
  let worker: Worker | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  let idleTimer: Timer | undefined;

  function exchange(request: LocalRequest, onText?: (text: string) => void): Promise<Failure> {
    const { promise, resolve } = Promise.withResolvers<Failure>();
    worker ??= startWorker("src/ask/local-model.worker.ts");
    worker.onmessage = ({ data }: MessageEvent<LocalReply>) =>
      data.type === "text" ? onText?.(data.text) : resolve(data.failure);
    worker.onerror = ({ message }) => {
      worker?.terminate();
      worker = undefined;
      resolve({ loaded: false, reason: message });
    };
    worker.postMessage(request);
    return promise;
  }

  /** There is one context, so requests take turns. */
  function inTurn<T>(job: () => Promise<T>): Promise<T> {
    const result = queue.then(job);
    queue = result.catch(() => {});
    return result;
  }

  const unload = (): Promise<unknown> => inTurn(async () => worker && exchange({ type: "unload" }));

  async function generate({ signal, ...request }: Completion, onText: (text: string) => void): Promise<void> {
    await checkFile(path);
    if (signal.aborted) return;
    const abort = (): void => worker?.postMessage({ type: "abort" } satisfies LocalRequest);
    signal.addEventListener("abort", abort);
    clearTimeout(idleTimer);
    const failure = await exchange({ type: "complete", path, ...request }, onText);
    idleTimer = setTimeout(unload, UNLOAD_AFTER_MS).unref();
    signal.removeEventListener("abort", abort);
    if (failure) throw explain(failure, path);
  }

  async function* complete(request: Completion): AsyncGenerator<string> {
    const leaving = new AbortController();
    const signal = AbortSignal.any([request.signal, closing.signal, leaving.signal]);
    signal.throwIfAborted();
    const output = new EventEmitter();
    const pieces = on(output, "text", { signal, close: ["end"] });
    const finished = inTurn(() => generate({ ...request, signal }, (text) => output.emit("text", text)));
    finished.catch(() => {}).then(() => output.emit("end"));
    try {
      for await (const [text] of pieces) yield text;
      await finished;
    } catch (error) {
      signal.throwIfAborted();
      throw error;
    } finally {
      leaving.abort();
    }
  }

  return {
    complete,
    async close(): Promise<void> {
      closing.abort(new PikaError("ask_closed", "The question was dropped."));
      await unload();
      clearTimeout(idleTimer);
      worker?.terminate();
      worker = undefined;
    },
  };
}
