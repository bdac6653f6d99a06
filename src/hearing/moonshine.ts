import { InferenceSession, Tensor } from "onnxruntime-node";

export const START_TOKEN = 1;
export const END_TOKEN = 2;

export interface MoonshineFiles {
  encoder: string;
  mergedDecoder: string;
}

/** One recording on its way through the decoder. Several sentences, the rows, grow side by side. */
export interface Decoding {
  /** For each row, the logit of every token that may come next. */
  logits: Float32Array[];
  /** Each new row is the old row `from`, with one more token. */
  advance(rows: readonly { from: number; token: number }[]): Promise<void>;
  /** Goes back to the one empty row. */
  rewind(): void;
}

type Tensors = Record<string, Tensor>;

const ones = (length: number): Tensor => new Tensor("int64", new BigInt64Array(length).fill(1n), [1, length]);
const flag = (value: boolean): Tensor => new Tensor("bool", [value], [1]);
const presentOf = (past: string): string => past.replace("past_key_values", "present");

function rowsOf(tensor: Tensor): Float32Array[] {
  const count = tensor.dims[0] as number;
  const size = tensor.size / count;
  return Array.from({ length: count }, (_, row) =>
    (tensor.data as Float32Array).subarray(row * size, (row + 1) * size),
  );
}

function gather(tensor: Tensor, rows: readonly { from: number }[]): Tensor {
  const old = rowsOf(tensor);
  const size = tensor.size / old.length;
  const data = new Float32Array(rows.length * size);
  for (const [row, { from }] of rows.entries()) data.set(old[from] as Float32Array, row * size);
  return new Tensor("float32", data, [rows.length, ...tensor.dims.slice(1)]);
}

/** Moonshine's encoder and decoder. They block while they run, so this belongs in a Worker. */
export class Moonshine {
  private constructor(
    private readonly encoder: InferenceSession,
    private readonly decoder: InferenceSession,
  ) {}

  static async load(files: MoonshineFiles, threads: number): Promise<Moonshine> {
    // An arena would keep the memory of the longest recording for good, and spinning threads would use CPU at rest.
    const options = {
      enableCpuMemArena: false,
      enableMemPattern: false,
      extra: { session: { intra_op: { allow_spinning: "0" } } },
    };
    return new Moonshine(
      await InferenceSession.create(files.encoder, { ...options, intraOpNumThreads: threads }),
      await InferenceSession.create(files.mergedDecoder, { ...options, intraOpNumThreads: 1 }),
    );
  }

  async release(): Promise<void> {
    await Promise.all([this.encoder.release(), this.decoder.release()]);
  }

  /** Encodes the sound, and returns a Decoding with one empty row. */
  async begin(samples: Float32Array, signal: AbortSignal): Promise<Decoding> {
    const { encoder, decoder } = this;
    signal.throwIfAborted();
    const mask = ones(samples.length);
    const sound = { input_values: new Tensor("float32", samples, [1, samples.length]), attention_mask: mask };
    const inputs: Tensors = {
      encoder_hidden_states: (await encoder.run(sound)).last_hidden_state as Tensor,
      encoder_attention_mask: mask,
      input_ids: new Tensor("int64", [START_TOKEN], [1, 1]),
      use_cache_branch: flag(false),
    };
    const pasts = decoder.inputMetadata.filter(({ name }) => name.startsWith("past_key_values"));
    for (const past of pasts) {
      const [, heads, , width] = past.isTensor ? past.shape : [];
      inputs[past.name] = new Tensor("float32", [], [1, Number(heads), 0, Number(width)]);
    }
    let outputs = (await decoder.run(inputs)) as Tensors;

    // What the decoder keeps of the sound stays one row, which the model broadcasts over all the sentences.
    for (const { name } of pasts) inputs[name] = outputs[presentOf(name)] as Tensor;
    inputs.use_cache_branch = flag(true);
    const growing = pasts.map(({ name }) => name).filter((name) => name.includes(".decoder."));
    const wanted = ["logits", ...growing.map(presentOf)];
    const first = outputs;
    const decoding: Decoding = {
      rewind() {
        outputs = first;
        decoding.logits = rowsOf(first.logits as Tensor);
      },
      logits: rowsOf(outputs.logits as Tensor),
      async advance(rows) {
        signal.throwIfAborted();
        const tokens = rows.map(({ token }) => token);
        inputs.input_ids = new Tensor("int64", tokens, [rows.length, 1]);
        for (const name of growing) inputs[name] = gather(outputs[presentOf(name)] as Tensor, rows);
        outputs = (await decoder.run(inputs, wanted)) as Tensors;
        decoding.logits = rowsOf(outputs.logits as Tensor);
      },
    };
    return decoding;
  }
}

/** Several versions of one recording, heard as one: a token is likely only if it is likely in them all. */
export function inUnison(decodings: readonly Decoding[]): Decoding {
  if (decodings.length === 1 && decodings[0]) return decodings[0];
  const mean = (_: unknown, row: number): Float32Array => {
    const sum = new Float32Array(decodings[0]?.logits[row]?.length ?? 0);
    for (const decoding of decodings) {
      const logits = decoding.logits[row] as Float32Array;
      for (let token = 0; token < sum.length; token++)
        sum[token] = (sum[token] as number) + (logits[token] as number) / decodings.length;
    }
    return sum;
  };
  return {
    get logits() {
      return decodings[0]?.logits.map(mean) ?? [];
    },
    rewind() {
      for (const decoding of decodings) decoding.rewind();
    },
    async advance(rows) {
      for (const decoding of decodings) await decoding.advance(rows);
    },
  };
}
