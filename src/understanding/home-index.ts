import type { DeviceInfo, DeviceKind } from "../home/device.ts";
import { toWords } from "./words.ts";

/** The words for a kind of device. */
export const NOUNS: ReadonlyMap<string, DeviceKind> = new Map(
  Object.entries({
    light: "light lights lamp lamps lighting lightings bulb bulbs",
    fan: "fan fans",
    switch: "switch switches plug plugs socket sockets outlet outlets",
  }).flatMap(([kind, words]) => words.split(" ").map((word) => [word, kind as DeviceKind] as const)),
);

export const singular = (word: string): string => word.replace(/(?<=ch)es$|(?<=[^s]{2})s$/, "");

/** "night stand" and "nightstand" have one key; "lamp 1 2" and "lamp 12" do not. */
export const keyOf = (words: readonly string[]): string => words.join(" ").replace(/(?<!\d) | (?!\d)/g, "");

const wordsIn = (name: string): string[] => toWords(name).map((word) => word.text);

function add(index: Map<string, DeviceInfo[]>, key: string, device: DeviceInfo): void {
  if (!key) return;
  const devices = index.get(key);
  if (!devices) index.set(key, [device]);
  else if (devices.at(-1) !== device) devices.push(device);
}

/** The home's names, for look-ups that cost the same however many devices there are. */
export class HomeIndex {
  readonly devices: DeviceInfo[] = [];
  readonly byName = new Map<string, DeviceInfo[]>();
  /** By room or floor. */
  readonly byPlace = new Map<string, DeviceInfo[]>();
  /** By each word of a name or alias, in the singular. */
  readonly byWord = new Map<string, DeviceInfo[]>();
  /** The devices in Pika's own room or, if it has none, those that have none either. */
  readonly here: DeviceInfo[] = [];
  readonly placeNames = new Map<string, string>();
  readonly floorNames = new Set<string>();
  /** The most words in a name. */
  longest = 1;
  private readonly roomKey?: string;

  constructor(room?: string) {
    this.roomKey = room === undefined ? undefined : this.placeKey(room);
    if (this.roomKey) this.byPlace.set(this.roomKey, []);
  }

  add(device: DeviceInfo): void {
    this.devices.push(device);
    for (const words of [device.name, ...device.aliases].map(wordsIn)) {
      this.longest = Math.max(this.longest, words.length);
      add(this.byName, keyOf(words), device);
      for (const word of words) add(this.byWord, singular(word), device);
    }
    const keysOf = (name?: string, aliases: string[] = []): string[] =>
      name ? [name, ...aliases].map((place) => this.placeKey(place)) : [];
    for (const floor of device.floor ? [device.floor, ...(device.floorAliases ?? [])] : []) this.floorNames.add(floor);
    const rooms = keysOf(device.room, device.roomAliases);
    for (const key of [...rooms, ...keysOf(device.floor, device.floorAliases)]) add(this.byPlace, key, device);
    if (this.roomKey ? rooms.includes(this.roomKey) : rooms.length === 0) this.here.push(device);
  }

  private placeKey(name: string): string {
    let key = this.placeNames.get(name);
    if (key === undefined) {
      const words = wordsIn(name);
      this.longest = Math.max(this.longest, words.length);
      key = keyOf(words);
      this.placeNames.set(name, key);
    }
    return key;
  }
}
