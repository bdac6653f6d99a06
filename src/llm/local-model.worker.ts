import { availableParallelism } from "node:os";
import { type ChatHistoryItem, type GbnfJsonSchema, getLlama, LlamaChat, LlamaLogLevel } from "node-llama-cpp";
import { messageOf } from "../base/errors.ts";
import { trimHeap } from "../base/native/heap.ts";
import type { Completion, Message } from "./language-model.ts";

export type LocalRequest =
  ({ type: "complete"; path: string } & Omit<Completion, "signal">) | { type: "abort" } | { type: "unload" };
export type LocalFailure = { loaded: boolean; reason: string };
/** Each `complete` and `unload` gets one `ended`. */
export type LocalReply = { type: "text"; text: string } | { type: "ended"; failure?: LocalFailure };

declare const self: Worker;

const MAX_CONTEXT_TOKENS = 4096;
/** An abort takes effect only between batches. */
const BATCH_TOKENS = 64;
/** One core is left for the voice and the screen. */
const THREADS = Math.max(1, Math.min(4, availableParallelism() - 1));

let runtime: ReturnType<typeof getLlama> | undefined;
let chat: LlamaChat | undefined;
let loadedPath: string | undefined;
let running = new AbortController();

const reply = (message: LocalReply): void => self.postMessage(message);

async function load(modelPath: string): Promise<LlamaChat> {
  runtime ??= getLlama({
    gpu: false,
    build: "never",
    skipDownload: true,
    progressLogs: false,
    logLevel: LlamaLogLevel.disabled,
    maxThreads: THREADS,
  });
  const model = await (await runtime).loadModel({ modelPath });
  try {
    const contextSize = Math.min(MAX_CONTEXT_TOKENS, model.trainContextSize);
    const context = await model.createContext({ contextSize, batchSize: BATCH_TOKENS, threads: THREADS });
    return new LlamaChat({ contextSequence: context.getSequence() });
  } catch (error) {
    await model.dispose();
    throw error;
  }
}

const asHistory = ({ role, content }: Message): ChatHistoryItem =>
  role === "assistant" ? { type: "model", response: [content] } : { type: role, text: content };

/** node-llama-cpp knows `oneOf` but not `anyOf`; for a grammar they are the same. */
const asGrammarSchema = (schema: object): GbnfJsonSchema =>
  JSON.parse(JSON.stringify(schema).replaceAll('"anyOf":', '"oneOf":'));

async function complete(request: Extract<LocalRequest, { type: "complete" }>, signal: AbortSignal): Promise<void> {
  if (request.path !== loadedPath) await unload();
  chat ??= await load(request.path);
  loadedPath = request.path;
  if (signal.aborted) return;
  const { jsonSchema } = request;
  const grammar =
    jsonSchema && (await chat.model.llama.createGrammarForJsonSchema(asGrammarSchema(jsonSchema) as never));
  await chat.generateResponse(request.messages.map(asHistory), {
    grammar,
    signal,
    stopOnAbortSignal: true,
    maxTokens: request.maxTokens,
    budgets: { thoughtTokens: 0 },
    ...(grammar && { repeatPenalty: false }),
    onTextChunk: (text) => reply({ type: "text", text }),
  });
}

async function unload(): Promise<void> {
  const model = chat?.model;
  chat = undefined;
  await model?.dispose();
  trimHeap();
}

self.onmessage = async ({ data: request }: MessageEvent<LocalRequest>) => {
  if (request.type === "abort") return running.abort();
  running = new AbortController();
  try {
    await (request.type === "unload" ? unload() : complete(request, running.signal));
    reply({ type: "ended" });
  } catch (error) {
    reply({ type: "ended", failure: { loaded: chat !== undefined, reason: messageOf(error) } });
  }
};
