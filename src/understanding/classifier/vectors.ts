import { messageOf, PikaError } from "../../base/errors.ts";
import { LazyWorker } from "../../base/lazy-worker.ts";
import { requireModel } from "../../model-store/store.ts";
import type { VectorReply, VectorRequest } from "./vectors.worker.ts";

/** The same words come again when a sentence is decided first at a pause and then at the release. */
const MOST_REMEMBERED = 32;
const PATIENCE_MS = 5 * 60_000;
const WORKER = "src/understanding/classifier/vectors.worker.ts";

/** Sentence vectors from a Worker, which starts with the first request and again after a failure. */
export class SentenceVectors {
  private readonly worker = new LazyWorker<VectorRequest, VectorReply>(WORKER, PATIENCE_MS);
  private readonly recent = new Map<string, Float32Array>();
  private folder?: string;

  constructor(private readonly modelsFolder: string) {}

  async of(text: string): Promise<Float32Array> {
    const vector = this.recent.get(text) ?? (await this.embed(text));
    if (this.recent.size >= MOST_REMEMBERED) this.recent.clear();
    this.recent.set(text, vector);
    return vector;
  }

  close(): Promise<void> {
    return this.worker.windDown("unload", "end");
  }

  private async embed(text: string): Promise<Float32Array> {
    this.folder ??= requireModel(this.modelsFolder, "minilm");
    const request = { folder: this.folder, text };
    const reply = await this.worker.inTurn(() => this.worker.exchange(request)).catch(messageOf);
    if (typeof reply !== "string") return reply;
    throw new PikaError("classifier_failed", `The sentence model failed: ${reply}`, {
      hint: 'Run "pika models verify".',
    });
  }
}
