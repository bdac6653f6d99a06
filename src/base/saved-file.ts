import { copyFile, readFile, stat } from "node:fs/promises";
import type { z } from "zod";
import { writeAtomically } from "./atomic-file.ts";
import { codeOf, messageOf, PikaError } from "./errors.ts";
import { oneAtATime } from "./one-at-a-time.ts";

export interface SavedFile<T> {
  /** The saved value, or else its last good copy, or else undefined. */
  read(): Promise<T | undefined>;
  /** Resolves once `value` is on the disk. Writes land in the order in which they were asked for. */
  write(value: T): Promise<void>;
  /** Differs after any process has written the file. */
  stamp(): Promise<string>;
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

/**
 * A JSON file with a format version, kept twice, because SD cards lose even synced writes. A good copy mends a damaged
 * one as it is read. A store that shares the file under a lock gives `onDamage`, and mends it by its next write.
 */
export function savedFile<T extends object>(
  path: string,
  version: number,
  schema: z.ZodType<T>,
  onDamage?: (isLost: boolean) => void,
): SavedFile<T> {
  const spare = `${path}.bak`;
  const inTurn = oneAtATime();

  async function readCopy(copy: string): Promise<{ value: T; text: string } | "damaged" | undefined> {
    let found: unknown;
    try {
      const text = await readFile(copy, "utf8");
      const { version: format, ...value } = JSON.parse(text);
      found = format;
      if (format === version) return { value: schema.parse(value), text };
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
    return "damaged";
  }

  async function read(): Promise<T | undefined> {
    const main = await readCopy(path);
    const other = await (typeof main === "object" ? readCopy(spare).catch(() => undefined) : readCopy(spare));
    const good = [main, other].find((copy) => typeof copy === "object");
    if (main === "damaged" || other === "damaged" || (good && !main)) {
      if (onDamage) onDamage(!good);
      else if (good) await writeAtomically(good === main ? spare : path, good.text).catch(() => {});
    }
    return good?.value;
  }

  async function writeBoth(text: string): Promise<void> {
    await writeAtomically(path, text).catch((cause: unknown) => Promise.reject(cannotSave(cause)));
    // The value is saved by now, so a missing spare is no failure.
    await writeAtomically(spare, text).catch(() => {});
  }

  return {
    read: () => inTurn(read),
    stamp: () =>
      stat(path).then(
        ({ ino, mtimeMs }) => `${ino} ${mtimeMs}`,
        () => "none",
      ),
    write(value: T): Promise<void> {
      const text = `${JSON.stringify({ version, ...value }, null, 2)}\n`;
      return inTurn(() => writeBoth(text));
    },
  };
}
