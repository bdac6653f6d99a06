import { join } from "node:path";
import { writeAtomically } from "../base/atomic-file.ts";
import type { Paths } from "../base/paths.ts";
import { parseSettings, readSettingsFile } from "./load.ts";
import type { Settings } from "./schema.ts";

export interface SettingsPlace {
  paths: Paths;
  settingsFile: string;
}

const copyIn = (paths: Paths): string => join(paths.home, "last-good.toml");

export const sameBytes = (one?: Uint8Array, other?: Uint8Array): boolean =>
  one !== undefined && other !== undefined && Buffer.compare(one, other) === 0;

/** Reads the saved settings, and keeps a copy of them if they are good. Undefined when there is no file. */
export async function loadAndKeep({ paths, settingsFile }: SettingsPlace): Promise<Settings | undefined> {
  const content = await readSettingsFile(settingsFile);
  // An empty file is valid, but on a card it is far more likely a lost write than the owner's wish.
  if (!content?.length) return undefined;
  const settings = parseSettings(content, "Saved pika.toml");
  if (!sameBytes(content, await readSettingsFile(copyIn(paths)))) {
    await writeAtomically(copyIn(paths), content).catch(() => {});
  }
  return settings;
}

export async function lastGood(paths: Paths): Promise<{ content: Uint8Array; settings?: Settings } | undefined> {
  const content = await readSettingsFile(copyIn(paths));
  if (!content?.length) return undefined;
  try {
    return { content, settings: parseSettings(content, "") };
  } catch {
    return { content };
  }
}

/** True when this version can't read settings that the one before it could. */
export async function refusesLastGoodSettings(paths: Paths): Promise<boolean> {
  const copy = await lastGood(paths);
  return copy !== undefined && copy.settings === undefined;
}
