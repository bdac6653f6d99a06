import { join } from "node:path";
import { writeAtomically } from "../base/atomic-file.ts";
import { decodeText } from "../settings/encoding.ts";
import { lastGood, type SettingsPlace, sameBytes } from "../settings/last-good.ts";
import { parseSettings, readSettingsFile } from "../settings/load.ts";
import { respelled } from "../settings/spelling.ts";
import { readToml } from "../settings/toml.ts";
import { rewriteToml } from "../settings/toml-edit.ts";
import { isTable, type Table, valueAt } from "../settings/tree.ts";

const CARD_FILE = "pika.toml";

/** Devices and commands are known by their names, and lessons by their sentences. */
function byName(list: unknown): Table | undefined {
  if (!Array.isArray(list)) return undefined;
  const entries = list.map((entry) => [valueAt(entry, ["name"]) ?? valueAt(entry, ["sentence"]), entry]);
  if (!entries.every(([name]) => typeof name === "string")) return undefined;
  // The prefix keeps a name such as "2" in its place.
  return Object.fromEntries(entries.map(([name, entry]) => [`:${name.trim().toLowerCase()}`, entry]));
}

/** `saved`, with each change that led from `before` to `after` made to it too. */
export function withChanges(saved: unknown, before: unknown, after: unknown): unknown {
  if (Bun.deepEquals(before, after)) return saved;
  // A table that was taken out goes whole: a key left without its address could be sent to the wrong server.
  if (isTable(saved) && isTable(after)) {
    const keys = new Set([...Object.keys(saved), ...Object.keys(after)]);
    const entries = [...keys].map((key) => [
      key,
      withChanges(saved[key], valueAt(before, [key]), valueAt(after, [key])),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  const lists = [saved, before, after].map((list) => byName(list ?? []));
  if (lists.includes(undefined)) return after;
  return Object.values(withChanges(lists[0], lists[1], lists[2]) as Table);
}

const textOf = (content: Uint8Array): string => readToml(decodeText(content, CARD_FILE), CARD_FILE).text;
const valuesOf = (content: Uint8Array): unknown =>
  JSON.parse(JSON.stringify(respelled(Bun.TOML.parse(textOf(content)))));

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

  parseSettings(card, CARD_FILE);
  let merged = textOf(card);
  if (saved?.length && !(taken && textOf(saved) === textOf(taken))) {
    const values = withChanges(valuesOf(saved), taken ? valuesOf(taken) : {}, valuesOf(card));
    merged = rewriteToml(textOf(saved), values as Table);
    parseSettings(merged, "With the console's settings, pika.toml");
  }
  await writeAtomically(place.settingsFile, merged);
  // After a power cut here, the same changes are made once more, which does no harm.
  await writeAtomically(takenFile, card);
}
