import { join } from "node:path";
import "./native/no-telemetry.ts";

/** Starts a Worker from its path in the project, such as "src/voice/voice.worker.ts". */
export function startWorker(path: string): Worker {
  // The executable holds each Worker at the same path under its own root, as JavaScript.
  if (Bun.isStandaloneExecutable) return new Worker(join("/$bunfs/root", path.replace(/\.ts$/, ".js")));
  return new Worker(join(import.meta.dir, "../..", path));
}
