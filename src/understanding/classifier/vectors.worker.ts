/** MiniLM sentence vectors. onnxruntime's `run` blocks its thread, so it has one of its own. */
import { join } from "node:path";
import { Tokenizer } from "@huggingface/tokenizers";
import { InferenceSession, Tensor } from "onnxruntime-node";
import { messageOf } from "../../base/errors.ts";

export type VectorRequest = { folder: string; text: string } | "unload";
/** A vector, or why there is none. */
export type VectorReply = Float32Array | string;

declare const self: Worker;

const MOST_TOKENS = 64;

async function open(folder: string): Promise<{ tokenizer: Tokenizer; session: InferenceSession }> {
  const json = (name: string): Promise<object> => Bun.file(join(folder, name)).json();
  const tokenizer = new Tokenizer(await json("tokenizer.json"), await json("tokenizer_config.json"));
  const options = { intraOpNumThreads: 1, interOpNumThreads: 1 };
  return { tokenizer, session: await InferenceSession.create(join(folder, "model_quantized.onnx"), options) };
}

let model: Awaited<ReturnType<typeof open>> | undefined;

async function embed(folder: string, text: string): Promise<Float32Array> {
  model ??= await open(folder);
  const { tokenizer, session } = model;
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

self.onmessage = async ({ data }: MessageEvent<VectorRequest>) => {
  const work = data === "unload" ? model?.session.release() : embed(data.folder, data.text);
  self.postMessage(await work?.catch(messageOf));
};
