import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomically } from "../base/atomic-file.ts";
import { parseSettings } from "../settings/load.ts";
import { unlessMissing } from "../update/slots.ts";

/** Two files can be read by the same version when this is the same for both. Undefined when unreadable. */
function formatOf(name: string, content: Buffer | undefined): unknown {
  if (!content) return undefined;
  try {
    return name.endsWith(".toml") ? parseSettings(content, name).version : JSON.parse(content.toString()).version;
  } catch {
    return undefined;
  }
}

/**
 * The launcher copies the saved files into the slot that it leaves. Back in that slot, each file that the other
 * version left unreadable gives way to its copy. The rest keep whatever was saved in the meantime.
 */
export async function restoreKeptState(slot: string, home: string): Promise<void> {
  const kept = join(slot, "state");
  for (const name of (await readdir(kept).catch(unlessMissing)) ?? []) {
    const before = await readFile(join(kept, name));
    const now = await readFile(join(home, name)).catch(unlessMissing);
    const format = formatOf(name, before);
    if (format === undefined || format === formatOf(name, now)) continue;
    if (now) await writeAtomically(join(home, `${name}.rolled-back`), now);
    await rm(join(home, `${name}.bak`), { force: true });
    await writeAtomically(join(home, name), before);
  }
  await rm(kept, { recursive: true, force: true });
}
