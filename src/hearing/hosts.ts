/** Where a speech model runs, away from the event loop. */
import { setTimeout as sleep } from "node:timers/promises";
import { pikaCommand } from "../base/self.ts";
import type { Answer, Request } from "./serve.ts";

export interface Host {
  send(request: Request): void;
  /** Resolves when it has ended, or has been given up on. */
  stop(): Promise<void>;
}

export type StartHost = (events: { onAnswer(answer: Answer): void; onEnd(why: string): void }) => Host;

const QUITTING_MS = 2000;

export function inWorker(start: () => Worker): StartHost {
  return ({ onAnswer, onEnd }) => {
    const worker = start() as Worker & Pick<Bun.Worker, "unref">;
    const closed = Promise.withResolvers<unknown>();
    worker.onmessage = ({ data }) => onAnswer(data);
    worker.onerror = ({ message }) => onEnd(message);
    worker.addEventListener("close", closed.resolve);
    closed.promise.then(() => onEnd("Its thread ended"));
    return {
      send: (request) => worker.postMessage(request),
      async stop() {
        // To terminate a Worker inside onnxruntime would abort the whole process, so it is asked to leave.
        worker.postMessage({ quit: true } satisfies Request);
        await Promise.race([closed.promise, sleep(QUITTING_MS, undefined, { ref: false })]);
        worker.unref();
      },
    };
  };
}

/** The last line that a program printed, which is where it says why it gave up. */
async function lastLine(stream: ReadableStream<Uint8Array>): Promise<string | undefined> {
  let tail = "";
  for await (const bytes of stream) tail = (tail + Buffer.from(bytes)).slice(-500);
  return tail.trim().split("\n").at(-1);
}

/** Runs `pika sherpa`. */
export const inChildProcess: StartHost = ({ onAnswer, onEnd }) => {
  const child = Bun.spawn(pikaCommand("sherpa"), { stdio: ["ignore", "ignore", "pipe"], ipc: onAnswer });
  Promise.all([lastLine(child.stderr), child.exited]).then(([line, status]) =>
    onEnd(line || `Its process ended with ${child.signalCode ?? status}`),
  );
  return {
    send(request) {
      try {
        child.send(request);
      } catch {
        // It has just ended, and `onEnd` is about to say why.
      }
    },
    async stop() {
      child.kill("SIGKILL");
      await child.exited;
    },
  };
};
