import { join } from "node:path";
import { writeAtomically } from "../base/atomic-file.ts";
import { lastGood, type SettingsPlace, sameBytes } from "../settings/last-good.ts";
import { parseSettings, readSettingsFile } from "../settings/load.ts";
import { mergeSettings, textOf } from "./merge-settings.ts";

/** The saved file, or its last good copy if it is broken or lost. */
async function savedContent({ paths, settingsFile }: SettingsPlace): Promise<Uint8Array | undefined> {
  const content = await readSettingsFile(settingsFile);
  try {
    if (content?.length && parseSettings(content, settingsFile)) return content;
  } catch {
    if (content) await writeAtomically(`${settingsFile}.damaged`, content);
  }
  return (await lastGood(paths))?.content;
}

/**
 * Carries what was changed in the boot partition's file, since it was last read, into the saved settings. The
 * boot partition itself is never written: FAT does not survive a power cut well, and the Pi needs it to start.
 */
export async function takeCardChanges(cardFile: string, place: SettingsPlace): Promise<void> {
  const takenFile = join(place.paths.home, "card-as-last-read");
  // Notepad adds the ending, and Windows hides it.
  const card = (await readSettingsFile(cardFile)) ?? (await readSettingsFile(`${cardFile}.txt`));
  const taken = await readSettingsFile(takenFile);
  if (!card?.length || (sameBytes(card, taken) && Bun.file(place.settingsFile).size > 0)) return;
  const saved = await savedContent(place);

  parseSettings(card, "pika.toml");
  const merged =
    saved?.length && !(taken && textOf(saved) === textOf(taken))
      ? mergeSettings(saved, taken, card, "With the console's settings, pika.toml")
      : textOf(card);
  await writeAtomically(place.settingsFile, merged);
  // After a power cut here, the same changes are made once more, which does no harm.
  await writeAtomically(takenFile, card);
}
