import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomically } from "../base/atomic-file.ts";
import { type SettingsPlace, sameBytes } from "../settings/last-good.ts";
import { parseSettings, readSettingsFile } from "../settings/load.ts";
import { unlessMissing } from "../update/slots.ts";
import { mergeSettings } from "./merge-settings.ts";

/** Two files can be read by the same version when this is the same for both. Undefined when unreadable. */
function formatOf(name: string, content: Uint8Array | undefined): unknown {
  if (!content) return undefined;
  try {
    return name.endsWith(".toml")
      ? parseSettings(content, name).version
      : JSON.parse(Buffer.from(content).toString()).version;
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

/**
 * Takes back the settings that an older version set aside as unreadable, with what was changed while that one ran.
 * `otherSlot` holds the older version, which deletes its copies as it starts, and needs them for the next rollback.
 */
export async function resumeNewerSettings(otherSlot: string, { paths, settingsFile }: SettingsPlace): Promise<void> {
  const setAside = `${settingsFile}.rolled-back`;
  const startingPoint = join(paths.home, "settings-before-update");
  const [newer, older] = await Promise.all([setAside, settingsFile].map(readSettingsFile));
  if (newer) {
    // They may be those of a still newer version, and then wait for it.
    if (!formatOf("pika.toml", newer) || !older?.length || !formatOf("pika.toml", older)) return;
    const merged = mergeSettings(newer, await readSettingsFile(startingPoint), older, "pika.toml.rolled-back");
    for (const copy of ["pika.toml", "last-good.toml"].map((name) => join(otherSlot, "state", name))) {
      if (!(await readSettingsFile(copy))) await writeAtomically(copy, older);
    }
    await writeAtomically(settingsFile, merged);
    // After a power cut here, the same changes are made once more, which does no harm.
    await rm(setAside);
  }
  const kept = await readSettingsFile(join(otherSlot, "state/pika.toml"));
  if (kept && !sameBytes(kept, await readSettingsFile(startingPoint))) await writeAtomically(startingPoint, kept);
}
