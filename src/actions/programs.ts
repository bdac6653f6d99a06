import type { Environment } from "../base/paths.ts";

export const PROGRAM_LIMITS = { minutes: 10, atOnce: 8, graceSeconds: 5 } as const;

export type Ending = { code: number } | "stopped" | "timeout" | "killed";

/** The programs that the owner's commands have started. They outlive the press, but not Pika. */
export class Programs {
  private readonly running = new Map<Promise<Ending>, (why: Ending) => void>();

  constructor(private readonly limitMs = PROGRAM_LIMITS.minutes * 60_000) {}

  get count(): number {
    return this.running.size;
  }

  /** Throws at once if it can't be started. */
  start(words: string[], { OPENAI_API_KEY: _key, ...env }: Environment): Promise<Ending> {
    // In a group of its own, so that a signal reaches what a script has started too.
    const program = Bun.spawn(words, { env, stdio: ["ignore", "ignore", "ignore"], detached: true });
    const signal = (name: NodeJS.Signals): void =>
      void Promise.try(() => process.kill(-program.pid, name)).catch(() => {});
    const timers = [setTimeout(() => end("timeout"), this.limitMs)];
    let cause: Ending | undefined;
    function end(why: Ending): void {
      cause ??= why;
      signal("SIGTERM");
      timers.push(setTimeout(() => signal("SIGKILL"), PROGRAM_LIMITS.graceSeconds * 1000));
    }
    const ending: Promise<Ending> = program.exited.then((code) => {
      timers.forEach(clearTimeout);
      this.running.delete(ending);
      return cause ?? (program.signalCode ? "killed" : { code });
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
