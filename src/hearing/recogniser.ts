import { SAMPLE_RATE } from "../audio/samples.ts";
import { unlessAborted } from "../base/abortable.ts";
import { PikaError } from "../base/errors.ts";
import type { Grammar } from "../grammar/pattern.ts";
import type { Host, StartHost } from "./hosts.ts";
import type { Answer, Job, Recognised, Request, Setup } from "./serve.ts";

export interface RecogniserOptions {
  startHost: StartHost;
  setup(): Setup;
  grammar?(): Grammar;
  /** The least time that a job gets before its host counts as hung. */
  patienceMs: number;
  /** The host is let go, with its memory, after this long with nothing to do. */
  idleMs?: number;
}

/** A job may take this many times what the warm-up predicts, so a slow CPU or a large model gets more time. */
const SLOWNESS_ALLOWED = 25;
/** A cancelled job should stop at its next step, so it gets only this share of its time. */
const CANCELLED_SHARE = 0.2;
const LOADING_PATIENCE = 16;

const AGAIN = "It starts again at the next press. If this keeps happening, run pika doctor.";
const stalled = (): PikaError => new PikaError("hearing_stalled", "Hearing took too long.", { hint: AGAIN });
const crashed = (why: string): PikaError =>
  new PikaError("hearing_crashed", "The recogniser stopped.", { hint: `${why}. ${AGAIN}` });

const unloadable = (why: string): PikaError =>
  new PikaError("hearing_model_unusable", "The speech model can't be loaded.", {
    hint: `${why}. Check [hearing] model and kind if they are set, or run "pika models verify".`,
  });

/** The host was ended because of another job, so this one deserves a second try. */
class Bystander extends Error {}

/** One host, from its start to its end. */
class Shift {
  readonly #host: Host;
  readonly #patienceMs: number;
  readonly #warm = Promise.withResolvers<number>();
  readonly #jobs = new Map<number, PromiseWithResolvers<Recognised>>();
  #grammar?: Grammar;
  #nextId = 0;
  #loading = true;
  ended = false;

  constructor({ startHost, setup, grammar, patienceMs }: RecogniserOptions) {
    const first = { setup: setup() };
    this.#patienceMs = patienceMs;
    this.#host = startHost({
      onAnswer: (answer) => this.#receive(answer),
      onEnd: (why) => this.end(this.#loading ? unloadable(why) : crashed(why)),
    });
    this.#follow(grammar?.());
    this.#send(first);
    const timer = setTimeout(() => this.end(stalled()), LOADING_PATIENCE * patienceMs);
    this.warm
      .catch(() => {})
      .finally(() => {
        clearTimeout(timer);
        this.#loading = false;
      });
  }

  /** Resolves to the time that one second of sound took. */
  get warm(): Promise<number> {
    return this.#warm.promise;
  }

  get busy(): boolean {
    return this.#loading || this.#jobs.size > 0;
  }

  async run(job: Job, grammar: Grammar | undefined, signal: AbortSignal): Promise<Recognised> {
    const warmMs = await this.warm;
    signal.throwIfAborted();
    if (this.ended) throw new Bystander();
    const id = this.#nextId++;
    const result = Promise.withResolvers<Recognised>();
    this.#jobs.set(id, result);
    this.#follow(grammar);
    this.#send({ id, job });

    const limitMs = Math.max(this.#patienceMs, SLOWNESS_ALLOWED * warmMs * (1 + job.clip.samples.length / SAMPLE_RATE));
    const giveUp = (): void => {
      result.reject(stalled());
      this.end(new Bystander());
    };
    const timers = [setTimeout(giveUp, limitMs)];
    const cancel = (): void => {
      this.#send({ cancel: id });
      timers.push(setTimeout(giveUp, CANCELLED_SHARE * limitMs));
    };
    signal.addEventListener("abort", cancel);
    try {
      return await result.promise;
    } finally {
      signal.removeEventListener("abort", cancel);
      for (const timer of timers) clearTimeout(timer);
      this.#jobs.delete(id);
    }
  }

  async end(reason: Error): Promise<void> {
    if (this.ended) return;
    this.ended = true;
    this.#warm.reject(reason);
    for (const job of this.#jobs.values()) job.reject(reason);
    await this.#host.stop();
  }

  #send(request: Request): void {
    if (!this.ended) this.#host.send(request);
  }

  #follow(grammar: Grammar | undefined): void {
    if (grammar && grammar !== this.#grammar) this.#send({ grammar });
    this.#grammar = grammar;
  }

  #receive(answer: Answer): void {
    if ("warmMs" in answer) this.#warm.resolve(answer.warmMs);
    else if ("found" in answer) this.#jobs.get(answer.id)?.resolve(answer.found);
    else if (answer.id !== undefined) this.#jobs.get(answer.id)?.reject(crashed(answer.error));
    else this.end(unloadable(answer.error));
  }
}

/** A speech model, which starts when it is first needed and is replaced when it hangs or crashes. */
export class Recogniser {
  readonly #options: RecogniserOptions;
  #shift?: Shift;
  #idleTimer?: Timer;
  #closed = false;

  constructor(options: RecogniserOptions) {
    this.#options = options;
  }

  async load(): Promise<void> {
    await this.#current().warm;
  }

  recognise(job: Job, signal: AbortSignal): Promise<Recognised> {
    const attempt = async (): Promise<Recognised> => this.#current().run(job, this.#options.grammar?.(), signal);
    const result = attempt().catch((error) => (error instanceof Bystander ? attempt() : Promise.reject(error)));
    const named = result.catch((error) => Promise.reject(error instanceof Bystander ? stalled() : error));
    return unlessAborted(named, signal);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#idleTimer);
    await this.#shift?.end(new Bystander());
  }

  #current(): Shift {
    if (this.#closed) throw new PikaError("hearing_closed", "Hearing has been shut down.");
    if (!this.#shift || this.#shift.ended) this.#shift = new Shift(this.#options);
    this.#restWhenIdle(this.#shift);
    return this.#shift;
  }

  #restWhenIdle(shift: Shift): void {
    const { idleMs } = this.#options;
    if (idleMs === undefined) return;
    clearTimeout(this.#idleTimer);
    this.#idleTimer = setTimeout(() => (shift.busy ? this.#restWhenIdle(shift) : shift.end(new Bystander())), idleMs);
  }
}
