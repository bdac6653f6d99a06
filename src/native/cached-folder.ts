import { mkdir, mkdtemp, open, readdir, readFile, rename, rm, stat, utimes, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { syncFolder } from "../atomic-file.ts";

/** Lists each file with its size, so that a folder which lost some is made again. */
const CONTENTS = ".contents";
const DRAFT = "draft-";
/** The running version, the one in the other update slot, and one that is being tried. */
const FOLDERS_KEPT = 3;
const DRAFT_ABANDONED_AFTER_MS = 3_600_000;

async function listContents(folder: string): Promise<Map<string, number>> {
  const contents = new Map<string, number>();
  for (const name of (await readdir(folder, { recursive: true })).sort()) {
    const entry = await stat(join(folder, name));
    if (entry.isFile() && name !== CONTENTS) contents.set(name, entry.size);
  }
  return contents;
}

async function isWhole(folder: string): Promise<boolean> {
  try {
    return (await readFile(join(folder, CONTENTS), "utf8")) === JSON.stringify([...(await listContents(folder))]);
  } catch {
    return false;
  }
}

async function seal(draft: string): Promise<void> {
  const contents = await listContents(draft);
  for (const name of contents.keys()) {
    await using file = await open(join(draft, name), "r");
    await file.sync();
  }
  await writeFile(join(draft, CONTENTS), JSON.stringify([...contents]), { flush: true });
}

async function prune(parent: string, inUse: string): Promise<void> {
  const others = (await readdir(parent)).filter((name) => name !== inUse);
  const entries = await Promise.all(
    others.map(async (name) => ({ name, used: (await stat(join(parent, name))).mtimeMs })),
  );
  const drafts = entries.filter(({ name }) => name.startsWith(DRAFT));
  const finished = entries.filter((entry) => !drafts.includes(entry)).sort((a, b) => b.used - a.used);
  const abandoned = drafts.filter(({ used }) => Math.abs(Date.now() - used) > DRAFT_ABANDONED_AFTER_MS);
  for (const { name } of [...abandoned, ...finished.slice(FOLDERS_KEPT - 1)]) {
    await rm(join(parent, name), { recursive: true, force: true });
  }
}

/**
 * The folder `parent/name`, which `fill` makes if it is missing or damaged. It appears whole or not at all, even
 * with a power cut or several processes at once. Making one removes the least recently used of its siblings.
 */
export async function cachedFolder(
  parent: string,
  name: string,
  fill: (draft: string) => Promise<void>,
): Promise<string> {
  const folder = join(parent, name);
  if (await isWhole(folder)) {
    // A read-only cache still serves.
    await utimes(folder, new Date(), new Date()).catch(() => {});
    return folder;
  }
  await mkdir(parent, { recursive: true });
  // Another process may be pruning too.
  await prune(parent, name).catch(() => {});
  const draft = await mkdtemp(join(parent, DRAFT));
  try {
    await fill(draft);
    await seal(draft);
    try {
      await rename(draft, folder);
    } catch {
      if (await isWhole(folder)) return folder;
      await rm(folder, { recursive: true, force: true });
      await rename(draft, folder).catch(async (error) => {
        if (!(await isWhole(folder))) throw error;
      });
    }
    await syncFolder(parent);
    return folder;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}
