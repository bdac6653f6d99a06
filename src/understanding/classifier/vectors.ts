import { PikaError } from "../../base/errors.ts";
import { startWorker } from "../../base/workers.ts";
import { requireModel } from "../../model-store/store.ts";

/** With no text, the Worker lets go of the model. */
export interface VectorRequest {
  id: number;
  folder: string;
  text?: string;
}
export type VectorReply = { id: number; vector: Float32Array } | { id: number; error: string };

/** The same words come again when a sentence is decided first at a pause and then at the release. */
const MOST_REMEMBERED = 32;

/** Sentence vectors from a Worker, which starts with the first request and again after a failure. */
export class SentenceVectors {
  private worker?: Worker;
  private folder = "";
  private nextId = 0;
  private readonly waiting = new Map<number, PromiseWithResolvers<Float32Array>>();
  private readonly recent = new Map<string, Float32Array>();

  constructor(private readonly modelsFolder: string) {}

  async of(text: string): Promise<Float32Array> {
    const vector = this.recent.get(text) ?? (await this.request(text));
    if (this.recent.size >= MOST_REMEMBERED) this.recent.clear();
    this.recent.set(text, vector);
    return vector;
  }

  /** Waits for the work in hand, since ending a Worker inside native code can take the process with it. */
  async close(): Promise<void> {
    if (this.worker) await this.request().catch(() => {});
    this.stop("it was closed");
  }

  private request(text?: string): Promise<Float32Array> {
    this.worker ??= this.start();
    const id = this.nextId++;
    const reply = Promise.withResolvers<Float32Array>();
    this.waiting.set(id, reply);
    this.worker.postMessage({ id, folder: this.folder, text } satisfies VectorRequest);
    return reply.promise;
  }

  private start(): Worker {
    this.folder = requireModel(this.modelsFolder, "minilm");
    const worker = startWorker("src/understanding/classifier/vectors.worker.ts");
    worker.onmessage = ({ data }: MessageEvent<VectorReply>) => {
      if ("error" in data) return this.stop(data.error);
      this.waiting.get(data.id)?.resolve(data.vector);
      this.waiting.delete(data.id);
    };
    worker.onerror = (event) => this.worker === worker && this.stop(event.message);
    worker.addEventListener("close", () => this.worker === worker && this.stop("its thread ended"));
    return worker;
  }

  private stop(why: string): void {
    this.worker?.terminate();
    this.worker = undefined;
    const hint = 'Run "pika models verify".';
    for (const { reject } of this.waiting.values()) {
      reject(new PikaError("classifier_failed", `The sentence model failed: ${why}`, { hint }));
    }
    this.waiting.clear();
  }
}
