import { decodeText } from "../settings/encoding.ts";
import { parseSettings } from "../settings/load.ts";
import { respelled } from "../settings/spelling.ts";
import { readToml } from "../settings/toml.ts";
import { rewriteToml } from "../settings/toml-edit.ts";
import { isTable, type Table, valueAt } from "../settings/tree.ts";

function textAt(entry: unknown, key: string): string | undefined {
  const value = valueAt(entry, [key]);
  return typeof value === "string" ? value.trim().toLowerCase() : undefined;
}

/** Entries are known by their names, lessons by their sentences, and devices that share a name also by their rooms. */
function byName(lists: unknown[]): Table[] | undefined {
  const nameOf = (entry: unknown) => textAt(entry, "name") ?? textAt(entry, "sentence");
  if (!lists.every(Array.isArray) || !lists.flat().every(nameOf)) return undefined;
  const shared = new Set(lists.flatMap((list) => list.map(nameOf).filter((name, at, all) => all.indexOf(name) < at)));
  // The colon keeps a name such as "2" in its place.
  const keyOf = (entry: unknown) => `${nameOf(entry)}:${shared.has(nameOf(entry)) ? textAt(entry, "room") : ""}`;
  return lists.map((list) => Object.fromEntries(list.map((entry) => [keyOf(entry), entry])));
}

function withChanges(saved: unknown, before: unknown, after: unknown): unknown {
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
  const lists = byName([saved ?? [], before ?? [], after ?? []]);
  return lists ? Object.values(withChanges(lists[0], lists[1], lists[2]) as Table) : after;
}

export const textOf = (content: Uint8Array): string => readToml(decodeText(content, "pika.toml"), "pika.toml").text;
const valuesOf = (content?: Uint8Array): unknown =>
  JSON.parse(JSON.stringify(respelled(Bun.TOML.parse(content ? textOf(content) : ""))));

/** `saved`, with each change that led from `before` to `after` made to it too. Throws, as `name`, if they clash. */
export function mergeSettings(
  saved: Uint8Array,
  before: Uint8Array | undefined,
  after: Uint8Array,
  name: string,
): string {
  const merged = rewriteToml(textOf(saved), withChanges(valuesOf(saved), valuesOf(before), valuesOf(after)) as Table);
  parseSettings(merged, name);
  return merged;
}
