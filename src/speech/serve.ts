/** The Worker's side of a recogniser, and the messages that pass between the two sides. */
import { messageOf } from "../errors.ts";
import type { AnswerKind, Grammar } from "../grammar/pattern.ts";
import type { SpeechModel } from "./model-folder.ts";
import { samplesIn } from "./samples.ts";
import type { Found } from "./search.ts";

export interface Setup {
  model: SpeechModel;
  threads: number;
}

export interface Job {
  samples: Float32Array;
  /** Whether to listen for the grammar's sentences too. */
  steer?: boolean;
  /** What Pika has just asked for, so that the answers are heard too. */
  missing?: AnswerKind;
}

export type Request = { setup: Setup } | { grammar: Grammar } | { id: number; job: Job } | { cancel: number };
export type Answer = { warmMs: number } | { id: number; found: Found } | { id?: number; error: string };

export interface Engine {
  recognise(job: Job, grammar: Grammar | undefined, signal: AbortSignal): Promise<Found>;
}

declare const self: Worker;

const WARM_UP = Float32Array.from({ length: samplesIn(1) }, (_, at) => Math.sin(at ** 1.3 / 100) / 20);

export function serve(load: (setup: Setup) => Promise<Engine>): void {
  const answer = (message: Answer): void => self.postMessage(message);
  const running = new Map<number, AbortController>();
  let engine: Engine;
  let grammar: Grammar | undefined;

  async function start(setup: Setup): Promise<Answer> {
    engine = await load(setup);
    const startedAt = performance.now();
    await engine.recognise({ samples: WARM_UP, steer: true }, grammar, new AbortController().signal);
    return { warmMs: performance.now() - startedAt };
  }

  async function run(id: number, job: Job): Promise<Answer> {
    const stopper = new AbortController();
    running.set(id, stopper);
    try {
      return { id, found: await engine.recognise(job, grammar, stopper.signal) };
    } finally {
      running.delete(id);
    }
  }

  self.onmessage = ({ data }: MessageEvent<Request>) => {
    if ("grammar" in data) grammar = data.grammar;
    else if ("cancel" in data) running.get(data.cancel)?.abort();
    else if ("setup" in data) start(data.setup).then(answer, (error) => answer({ error: messageOf(error) }));
    else run(data.id, data.job).then(answer, (error) => answer({ id: data.id, error: messageOf(error) }));
  };
}
