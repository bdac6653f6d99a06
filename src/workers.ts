import { join } from "node:path";

/** Starts a Worker from its path in the project, such as "src/speech/voice.worker.ts". */
export function startWorker(path: string): Worker {
  return new Worker(join(import.meta.dir, "..", path));
}
