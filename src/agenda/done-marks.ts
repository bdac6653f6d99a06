/** When the agenda can't be saved, an empty file still tells the next start that something has been done. */
import { access, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface DoneMarks {
  set(key: string): Promise<void>;
  has(key: string): Promise<boolean>;
  clear(): Promise<void>;
}

export function doneMarks(folder: string): DoneMarks {
  // A full disk still takes an empty file. For a read-only one, memory outlasts a restart of Pika, but not a boot.
  const places = [folder, "/dev/shm", tmpdir()];
  const prefix = `pika-done-${Bun.hash(folder).toString(36)}-`;
  const pathsOf = (key: string): string[] => places.map((place) => join(place, prefix + Bun.hash(key).toString(36)));
  const works = (job: Promise<unknown>): Promise<boolean> => job.then(() => true).catch(() => false);
  return {
    async set(key) {
      for (const path of pathsOf(key)) if (await works(writeFile(path, "", { flag: "wx", flush: true }))) return;
    },
    has: async (key) => (await Promise.all(pathsOf(key).map((path) => works(access(path))))).includes(true),
    async clear() {
      for (const place of places) {
        const names = (await readdir(place).catch(() => [])).filter((name) => name.startsWith(prefix));
        for (const name of names) await works(rm(join(place, name)));
      }
    },
  };
}
