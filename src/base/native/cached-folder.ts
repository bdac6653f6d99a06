import * as fs from "node:fs";
import { join } from "node:path";
import { messageOf, PikaError } from "../errors.ts";

/** Lists each file with its size, so that a folder which lost some is made again. */
const CONTENTS = ".contents";
const DRAFT = "draft-";
/** The running version, the one in the other update slot, and one that is being tried. */
const FOLDERS_KEPT = 3;
const DRAFT_ABANDONED_AFTER_MS = 3_600_000;

function listContents(folder: string): [name: string, bytes: number][] {
  return fs
    .readdirSync(folder, { recursive: true, encoding: "utf8" })
    .sort()
    .flatMap((name) => {
      const entry = fs.statSync(join(folder, name));
      return entry.isFile() && name !== CONTENTS ? [[name, entry.size] as [string, number]] : [];
    });
}

function isWhole(folder: string): boolean {
  try {
    return fs.readFileSync(join(folder, CONTENTS), "utf8") === JSON.stringify(listContents(folder));
  } catch {
    return false;
  }
}

/** The list is written last, so after a power cut it vouches only for what is on the disk. */
function seal(draft: string): void {
  const contents = listContents(draft);
  for (const [name] of contents) {
    const file = fs.openSync(join(draft, name), "r");
    try {
      fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
  }
  fs.writeFileSync(join(draft, CONTENTS), JSON.stringify(contents), { flush: true });
}

const remove = (path: string): void => fs.rmSync(path, { recursive: true, force: true });

function succeeds(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}

function prune(parent: string, wanted: string): void {
  const others = fs
    .readdirSync(parent)
    .filter((name) => name !== wanted)
    .map((name) => ({ name, used: fs.statSync(join(parent, name)).mtimeMs }))
    .sort((a, b) => b.used - a.used);
  const drafts = others.filter(({ name }) => name.startsWith(DRAFT));
  const abandoned = drafts.filter(({ used }) => Math.abs(Date.now() - used) > DRAFT_ABANDONED_AFTER_MS);
  const unused = others.filter((entry) => !drafts.includes(entry)).slice(FOLDERS_KEPT - 1);
  for (const { name } of [...abandoned, ...unused]) remove(join(parent, name));
}

function make(parent: string, name: string, fill: (draft: string) => void): void {
  const folder = join(parent, name);
  fs.mkdirSync(parent, { recursive: true });
  // Another process may be pruning too.
  succeeds(() => prune(parent, name));
  const draft = fs.mkdtempSync(join(parent, DRAFT));
  try {
    fill(draft);
    seal(draft);
    if (succeeds(() => fs.renameSync(draft, folder)) || isWhole(folder)) return;
    remove(folder);
    fs.renameSync(draft, folder);
  } finally {
    remove(draft);
  }
}

/**
 * The folder `parent/name`, which `fill` makes if it is missing or damaged. It appears whole or not at all, even
 * with a power cut or several processes at once. Making one removes the least recently used of its siblings.
 * It blocks, as `require` needs it to, so it belongs in a Worker.
 */
export function cachedFolder(parent: string, name: string, fill: (draft: string) => void): string {
  const folder = join(parent, name);
  try {
    if (!isWhole(folder)) make(parent, name, fill);
  } catch (cause) {
    if (isWhole(folder)) return folder;
    throw new PikaError("cache_unwritable", `I can't write to my cache, ${parent}.`, {
      hint: `${messageOf(cause)}. Free some space, or set PIKA_HOME to a folder that Pika may write to.`,
      cause,
    });
  }
  // A read-only cache still serves.
  succeeds(() => fs.utimesSync(folder, new Date(), new Date()));
  return folder;
}
