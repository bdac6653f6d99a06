import type { Environment } from "../base/paths.ts";
import { pause } from "../base/waiting.ts";

export const PROGRAM_LIMITS = { minutes: 10, atOnce: 8, graceSeconds: 5, outputBytes: 64 * 1024 } as const;

/** What a program has left running may hold its output open for good. */
const LAST_OUTPUT_MS = 200;

export type Ending = { code: number; output: string } | "stopped" | "timeout" | "killed";

/** Keeps the start of `stream` and drops the rest, so that its writer never blocks. Returns the way to get it. */
function collect(stream: ReadableStream<Uint8Array>): () => Promise<string> {
  let kept = Buffer.alloc(0);
  const write = (chunk: Uint8Array): void => {
    const size = Math.min(kept.length + chunk.length, PROGRAM_LIMITS.outputBytes);
    if (size > kept.length) kept = Buffer.concat([kept, chunk], size);
  };
  const done = new AbortController();
  const reading = stream.pipeTo(new WritableStream({ write }), { signal: done.signal }).catch(() => {});
  return async () => {
    await Promise.race([reading, pause(LAST_OUTPUT_MS, done.signal)]);
    done.abort();
    return kept.toString();
  };
}

/** The programs that the owner's commands have started. They outlive the press, but not Pika. */
export class Programs {
  private readonly running = new Map<Promise<Ending>, (why: Ending) => void>();

  constructor(private readonly limitMs = PROGRAM_LIMITS.minutes * 60_000) {}

  get count(): number {
    return this.running.size;
  }

  /** Throws at once if it can't be started. */
  start(words: string[], { OPENAI_API_KEY: _key, ...env }: Environment, keepsOutput = false): Promise<Ending> {
    // In a group of its own, so that a signal reaches what a script has started too.
    const program = Bun.spawn(words, {
      env,
      stdio: ["ignore", keepsOutput ? "pipe" : "ignore", "ignore"],
      detached: true,
    });
    const output = program.stdout && collect(program.stdout);
    const signal = (name: NodeJS.Signals): void =>
      void Promise.try(() => process.kill(-program.pid, name)).catch(() => {});
    const timers = [setTimeout(() => end("timeout"), this.limitMs)];
    let cause: Ending | undefined;
    function end(why: Ending): void {
      cause ??= why;
      signal("SIGTERM");
      timers.push(setTimeout(() => signal("SIGKILL"), PROGRAM_LIMITS.graceSeconds * 1000));
    }
    const ending: Promise<Ending> = program.exited.then(async (code) => {
      timers.forEach(clearTimeout);
      this.running.delete(ending);
      const printed = (await output?.()) ?? "";
      return cause ?? (program.signalCode ? "killed" : { code, output: printed });
    });
    this.running.set(ending, end);
    return ending;
  }

  /** Asks each to end, and kills those that haven't after a few seconds. */
  async stopAll(): Promise<void> {
    for (const end of this.running.values()) end("stopped");
    await Promise.all(this.running.keys());
  }
}
