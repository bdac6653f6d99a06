import { fitting } from "../home/capabilities.ts";
import { asksByDefault, type DeviceInfo } from "../home/device.ts";
import { deviceFinder, finderOf, spokenKey, withRoomFirst } from "../home/names.ts";
import { resolveSteps, stepFinder, type WrittenStep } from "../home/steps.ts";
import { protocolOf } from "./protocols/index.ts";
import { isOwnPlayer } from "./protocols/mpd.ts";
import type { DeviceSettings, IntegrationSettings } from "./settings.ts";

type Layout = Pick<IntegrationSettings, "devices" | "rooms" | "groups" | "room">;

/** Gives each device its room's proper name, aliases and floor. A floor of its own comes first. */
export function inRooms<T extends DeviceInfo>(devices: T[], { rooms }: Layout): T[] {
  const find = finderOf(rooms);
  return devices.map((device) => {
    const [room, other] = find(device.room ?? "");
    if (!room || other) return device;
    const roomAliases = [...new Set([...room.aliases, ...(device.roomAliases ?? [])])];
    return { ...device, room: room.name, roomAliases, floor: device.floor ?? room.floor };
  });
}

export const stepsOf = (device?: DeviceSettings): WrittenStep[] | undefined =>
  device?.via === "virtual" ? device.set : undefined;

/** Gives each scene its steps. `devices` start with those of the settings, in their order. */
function withSteps(devices: DeviceInfo[], settings: Layout): DeviceInfo[] {
  if (!settings.devices.some(stepsOf)) return devices;
  const find = stepFinder(devices);
  return devices.map((device, at) => {
    const steps = stepsOf(settings.devices[at]);
    return steps ? { ...device, steps: resolveSteps(steps, find) } : device;
  });
}

/** Works out groups, and the scenes that may name them. A member that could be either of two devices is neither. */
export function inGroups(devices: DeviceInfo[], settings: Layout): DeviceInfo[] {
  const { groups } = settings;
  const find = deviceFinder(groups.length > 0 ? devices : []);
  const membersOf = (written: string[]) => new Set(written.map(find).flatMap((it) => (it.length === 1 ? it : [])));
  const all = groups.map((group) => ({ name: group.name, members: membersOf(group.devices) }));
  const grouped = devices.map((device) => ({
    ...device,
    groups: all.filter(({ members }) => members.has(device)).map(({ name }) => name),
  }));
  return withSteps(grouped, settings);
}

function infoOf(device: DeviceSettings): DeviceInfo {
  const { name, aliases, kind, room, floor, protect, confirm = asksByDefault(device) } = device;
  const capabilities = fitting(kind, protocolOf(device).capabilities?.(device));
  return { name, aliases, kind, class: device.class, room, floor, protect, confirm, capabilities };
}

/** The devices of the settings, in their order, as the rest of Pika knows them. */
export function describeDevices(settings: Layout): DeviceInfo[] {
  const placed = settings.devices.map((it) => (isOwnPlayer(it) ? { ...it, room: it.room ?? settings.room } : it));
  const devices = inRooms(placed.map(infoOf), settings);
  const byName = Map.groupBy(devices, ({ name }) => spokenKey(name));
  // Twins that their rooms can't tell apart keep the one name, which the settings' check then refuses.
  const areApart = (twins: DeviceInfo[]): boolean =>
    new Set(twins.flatMap(({ room }) => (room ? spokenKey(room) : []))).size === twins.length;
  const shared = new Set([...byName.values()].filter((twins) => twins.length > 1 && areApart(twins)).flat());
  const named = devices.map((device) => (shared.has(device) ? withRoomFirst(device) : device));
  return inGroups(named, settings);
}
