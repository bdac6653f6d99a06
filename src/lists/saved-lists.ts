import { join } from "node:path";
import { z } from "zod";
import { takeLock } from "../base/file-lock.ts";
import { oneAtATime } from "../base/one-at-a-time.ts";
import { cannotSave, savedFile } from "../base/saved-file.ts";

const FORMAT = 1;
const LOCK_PATIENCE_MS = 20_000;

const schema = z.object({ lists: z.array(z.object({ name: z.string(), items: z.array(z.string()) })) });
export type SavedList = z.infer<typeof schema>["lists"][number];

/** The lists on the disk, shared with any other Pika command that uses the same folder. */
export interface SavedLists {
  read(): Promise<SavedList[]>;
  /** What `edit` does counts only once it is on the disk. */
  change<T>(edit: (lists: SavedList[]) => T): Promise<T>;
}

export function openSavedLists(folder: string): SavedLists {
  const path = join(folder, "lists.json");
  const file = savedFile(path, FORMAT, schema);
  const inTurn = oneAtATime();
  const read = async (): Promise<SavedList[]> => (await file.read())?.lists ?? [];
  return {
    read: () => inTurn(read),
    change: (edit) =>
      inTurn(async () => {
        using _lock = await takeLock(`${path}.lock`, LOCK_PATIENCE_MS).catch((cause) =>
          Promise.reject(cannotSave(cause)),
        );
        const before = await read();
        const lists = structuredClone(before);
        const result = edit(lists);
        if (!Bun.deepEquals(lists, before)) await file.write({ lists });
        return result;
      }),
  };
}
