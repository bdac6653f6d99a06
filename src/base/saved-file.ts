import { copyFile, readFile } from "node:fs/promises";
import type { z } from "zod";
import { writeAtomically } from "./atomic-file.ts";
import { codeOf, messageOf, PikaError } from "./errors.ts";
import { oneAtATime } from "./one-at-a-time.ts";

export interface SavedFile<T> {
  /** The saved value, or else its last good copy, or else undefined. */
  read(): Promise<T | undefined>;
  /** Resolves once `value` is on the disk. Writes land in the order in which they were asked for. */
  write(value: T): Promise<void>;
}

const REASONS: Record<string, string> = {
  ENOSPC: "the disk is full",
  SQLITE_FULL: "the disk is full",
  EACCES: "I may not write to my folder",
  EROFS: "the disk is read-only",
};

export function cannotSave(cause: unknown): PikaError {
  const reason = REASONS[codeOf(cause) ?? ""] ?? "the disk refused it";
  return new PikaError("cannot_save", `I couldn't save that: ${reason}.`, { hint: messageOf(cause), cause });
}

/** A JSON file with a format version, kept twice, because SD cards lose even synced writes. */
export function savedFile<T extends object>(path: string, version: number, schema: z.ZodType<T>): SavedFile<T> {
  const spare = `${path}.bak`;
  const inTurn = oneAtATime();

  async function readCopy(copy: string): Promise<T | undefined> {
    let found: unknown;
    try {
      const { version: format, ...value } = JSON.parse(await readFile(copy, "utf8"));
      found = format;
      if (format === version) return schema.parse(value);
    } catch (error) {
      if (codeOf(error) === "ENOENT") return undefined;
      if (codeOf(error) === "EACCES") throw new PikaError("cannot_read", `Pika may not read ${copy}.`);
    }
    if (typeof found === "number" && found > version) {
      throw new PikaError("newer_format", `${copy} was saved by a newer Pika (format ${found}).`, {
        hint: "Update Pika, or move the file away to start afresh.",
      });
    }
    // The next write replaces this copy, so keep what is left of it.
    await copyFile(copy, `${copy}.damaged`).catch(() => {});
    return undefined;
  }

  async function writeBoth(text: string): Promise<void> {
    await writeAtomically(path, text).catch((cause: unknown) => Promise.reject(cannotSave(cause)));
    // The value is saved by now, so a missing spare is no failure.
    await writeAtomically(spare, text).catch(() => {});
  }

  return {
    read: async () => (await readCopy(path)) ?? (await readCopy(spare)),
    write(value: T): Promise<void> {
      const text = `${JSON.stringify({ version, ...value }, null, 2)}\n`;
      return inTurn(() => writeBoth(text));
    },
  };
}
