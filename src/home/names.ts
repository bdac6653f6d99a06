import type { DeviceInfo } from "./device.ts";

/** Names that differ only in case, spaces or punctuation sound the same. */
export const spokenKey = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, "");

/** Looks things up as the settings refer to them: by name, or else by an alias, which several may share. */
export function finderOf<T extends { name: string; aliases: string[] }>(things: T[]): (written: string) => T[] {
  const byName = Map.groupBy(things, ({ name }) => spokenKey(name));
  const aliases = things.flatMap((thing) => [...new Set(thing.aliases.map(spokenKey))].map((key) => ({ key, thing })));
  const byAlias = Map.groupBy(aliases, ({ key }) => key);
  return (written) =>
    byName.get(spokenKey(written)) ?? byAlias.get(spokenKey(written))?.map(({ thing }) => thing) ?? [];
}

/** As `finderOf`, and the device's room may come first. */
export function deviceFinder(devices: DeviceInfo[]): (written: string) => DeviceInfo[] {
  const find = finderOf(devices);
  return (written) => {
    const found = find(written);
    if (found.length > 0) return found;
    const words = written.split(/\s+/);
    return words.flatMap((_, at) => {
      const place = spokenKey(words.slice(0, at).join(""));
      const isThere = ({ room, roomAliases = [] }: DeviceInfo): boolean =>
        room !== undefined && [room, ...roomAliases].some((name) => spokenKey(name) === place);
      return find(words.slice(at).join("")).filter(isThere);
    });
  };
}

/** "Purifier" in the nursery is "Nursery Purifier", and keeps its own name as its first alias. */
export function withRoomFirst<T extends DeviceInfo>(device: T): T {
  const { name, room, aliases } = device;
  if (!room || `${name} `.toLowerCase().startsWith(`${room} `.toLowerCase())) return device;
  return { ...device, name: `${room} ${name}`, aliases: [name, ...aliases] };
}
