import { Database } from "bun:sqlite";
import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, PikaError } from "./errors.ts";

const RETRY_MS = 20;

/**
 * Waits until no other holder, in any process, has the lock at `path`; use it with `using`.
 * SQLite supplies the portable kernel lock, which a killed process can't leave behind.
 */
export async function takeLock(path: string, patienceMs: number): Promise<Disposable> {
  await mkdir(dirname(path), { recursive: true });
  const database = new Database(path, { create: true });
  const deadline = performance.now() + patienceMs;
  for (;;) {
    try {
      database.run("PRAGMA journal_mode = MEMORY");
      database.run("BEGIN EXCLUSIVE");
      return { [Symbol.dispose]: () => database.close() };
    } catch (error) {
      const busy = codeOf(error) === "SQLITE_BUSY";
      if (!busy || performance.now() > deadline) {
        database.close();
        throw busy ? new PikaError("busy", "Another Pika is busy with the same file.", { hint: path }) : error;
      }
    }
    await Bun.sleep(RETRY_MS * (0.5 + Math.random()));
  }
}
