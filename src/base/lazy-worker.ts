import { unlessAborted } from "./abortable.ts";
import { oneAtATime } from "./one-at-a-time.ts";
import { startWorker } from "./workers.ts";

const CLOSING_WAIT_MS = 1000;

/** A Worker that does one job at a time. It is started when it is first needed, and again after it was lost. */
export class LazyWorker<Request, Reply> {
  private worker: Worker | undefined;
  /** Runs a job after all earlier ones. */
  readonly inTurn = oneAtATime();

  /** A Worker that sends nothing for `patienceMs` during a job counts as lost. */
  constructor(
    private readonly path: string,
    private readonly patienceMs: number,
    private readonly start: (path: string) => Worker = startWorker,
  ) {}

  /** Sends `request`, and resolves with the first reply for which `isLast` holds. Rejects when the Worker is lost. */
  async exchange(request: Request, isLast: (reply: Reply) => boolean = () => true): Promise<Reply> {
    const worker = this.running() as Worker & Pick<Bun.Worker, "ref" | "unref">;
    const { promise, resolve, reject } = Promise.withResolvers<Reply>();
    const lose = (reason: string): void => {
      this.stop();
      reject(new Error(reason));
    };
    const onClose = (): void => lose("The Worker ended.");
    const timer = setTimeout(() => {
      // Ending a Worker inside a native call aborts the whole process once the call returns.
      worker.onmessage = ({ data }: MessageEvent<Reply>) => isLast(data) && worker.terminate();
      worker.onerror = null;
      this.worker = undefined;
      reject(new Error("The Worker hung."));
    }, this.patienceMs);
    worker.addEventListener("close", onClose);
    worker.onerror = ({ message }) => lose(message);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => (isLast(data) ? resolve(data) : timer.refresh());
    worker.ref();
    worker.postMessage(request);
    try {
      return await promise;
    } finally {
      clearTimeout(timer);
      worker.unref();
      worker.removeEventListener("close", onClose);
    }
  }

  /** Tells the running job something, such as to give up. */
  post(request: Request): void {
    this.worker?.postMessage(request);
  }

  /** Sends `request` in its turn, if there is a Worker. It waits only briefly, so that a slow job holds up no exit. */
  async windDown(request: Request, afterwards: "end" | "keep"): Promise<void> {
    const done = this.inTurn(async () => {
      // A Worker that is lost meanwhile holds nothing more to free.
      if (this.worker) await this.exchange(request).catch(() => {});
      if (afterwards === "end") this.stop();
    });
    await unlessAborted(done, AbortSignal.timeout(CLOSING_WAIT_MS)).catch(() => {});
  }

  private stop(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }

  private running(): Worker {
    if (this.worker) return this.worker;
    const worker = this.start(this.path);
    worker.addEventListener("close", () => {
      if (this.worker === worker) this.worker = undefined;
    });
    this.worker = worker;
    return worker;
  }
}
