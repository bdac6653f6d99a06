/** MiniLM sentence vectors. onnxruntime's `run` blocks its thread, so it has one of its own. */
import { join } from "node:path";
import { Tokenizer } from "@huggingface/tokenizers";
import { InferenceSession, Tensor } from "onnxruntime-node";
import { messageOf } from "../../base/errors.ts";
import type { VectorReply, VectorRequest } from "./vectors.ts";

declare const self: Worker;

const MOST_TOKENS = 64;

async function open(folder: string): Promise<{ tokenizer: Tokenizer; session: InferenceSession }> {
  const json = (name: string): Promise<object> => Bun.file(join(folder, name)).json();
  const tokenizer = new Tokenizer(await json("tokenizer.json"), await json("tokenizer_config.json"));
  const options = { intraOpNumThreads: 1, interOpNumThreads: 1 };
  return { tokenizer, session: await InferenceSession.create(join(folder, "model_quantized.onnx"), options) };
}

let model: ReturnType<typeof open> | undefined;

async function embed(folder: string, text: string): Promise<Float32Array> {
  model ??= open(folder);
  const { tokenizer, session } = await model;
  const ids = tokenizer.encode(text).ids.slice(0, MOST_TOKENS);
  const tensor = (values: number[]): Tensor => new Tensor("int64", BigInt64Array.from(values, BigInt), [1, ids.length]);
  const output = await session.run({
    input_ids: tensor(ids),
    attention_mask: tensor(ids.map(() => 1)),
    token_type_ids: tensor(ids.map(() => 0)),
  });
  const states = output.last_hidden_state?.data as Float32Array;
  const sum = new Float32Array(states.length / ids.length);
  for (let at = 0; at < states.length; at++) sum[at % sum.length] = (sum[at % sum.length] ?? 0) + (states[at] ?? 0);
  const length = Math.hypot(...sum);
  return sum.map((value) => value / length);
}

async function serve({ id, folder, text }: VectorRequest): Promise<VectorReply> {
  try {
    if (text !== undefined) return { id, vector: await embed(folder, text) };
    await (await model)?.session.release();
    return { id, vector: new Float32Array() };
  } catch (error) {
    return { id, error: messageOf(error) };
  }
}

let queue = Promise.resolve();
self.onmessage = ({ data }: MessageEvent<VectorRequest>) => {
  queue = queue.then(async () => self.postMessage(await serve(data)));
};
