import type { Driver } from "../../machines/link.ts";
import type { PikaError } from "../base/errors.ts";
import { type Capability, can, type DeviceChange, type DeviceKind, type DeviceState } from "./capabilities.ts";

export type { DeviceChange, DeviceKind, DeviceState };

/** What a device is called, where it is and what it can do: all that understanding needs. */
export interface DeviceInfo {
  /** Its own in the home: where two rooms have a "Purifier", the room comes first and "Purifier" is an alias. */
  name: string;
  aliases: string[];
  kind: DeviceKind;
  /** Given by an integration that knows better than the kind. Ask with `can`. */
  capabilities?: readonly Capability[];
  /** Home Assistant's device class, such as "garage" or "tv". */
  class?: string;
  /** Left out of "everything", and switched off only after a yes. */
  protect?: boolean;
  /** Unlocked, opened or switched on only after a yes. */
  confirm?: boolean;
  /** A thermostat's scale, and the targets and modes that it takes. Ask with `climateOf`. */
  climate?: Partial<Climate>;
  /** Artists, albums, genres and stations that a player has, to which hearing is steered. */
  library?: string[];
  /** What a scene from the settings sets. The executor carries them out, each with its own risk. */
  steps?: SceneStep[];
  groups?: string[];
  room?: string;
  floor?: string;
  roomAliases?: string[];
  floorAliases?: string[];
}

export interface SceneStep {
  targets: string[];
  change: DeviceChange;
}

export interface Climate {
  unit: "°C" | "°F";
  min: number;
  max: number;
  step: number;
  modes?: string[];
}

const USUAL_CLIMATES = { "°C": { min: 5, max: 35, step: 0.5 }, "°F": { min: 40, max: 95, step: 1 } };

export function climateOf({ climate = {} }: Pick<DeviceInfo, "climate">): Climate {
  const { unit = "°C", modes } = climate;
  const usual = USUAL_CLIMATES[unit];
  return {
    unit,
    modes,
    min: climate.min ?? usual.min,
    max: climate.max ?? usual.max,
    step: climate.step ?? usual.step,
  };
}

const WAYS_IN = ["door", "garage", "gate"];
export const COVER_CLASSES = [...WAYS_IN, "awning", "blind", "curtain", "damper", "shade", "shutter", "window"];

/** What lets people into the house needs a yes, unless the owner says otherwise. */
export const asksByDefault = (device: DeviceInfo): boolean =>
  can(device, "lock") || (device.kind === "cover" && WAYS_IN.includes(device.class ?? ""));

/** What Home Assistant has beside devices, such as to-do lists and the weather. */
export interface HomeAssistantServices {
  /** The last known entities of a domain, exposed or not. None until Home Assistant has answered. */
  entities(domain: string): { id: string; name: string; state: string; attributes: Record<string, unknown> }[];
  /** `data` holds the `entity_id`. A service whose name begins with `get_` resolves with its response. */
  call(domain: string, service: string, data: Record<string, unknown>, signal: AbortSignal): Promise<unknown>;
}

/** Every device of the home, by its configured name. Failures are PikaErrors whose message names the device. */
export interface Home {
  devices(): DeviceInfo[];
  /** The last known state, with no request. */
  peek(name: string): DeviceState | undefined;
  /** Asks the device. One that can't be asked gives what it was last set to, or else fails with `state_unknown`. */
  read(name: string, signal: AbortSignal): Promise<DeviceState>;
  /** Changes the given fields, or refuses those that it lacks. Resolves when the device confirms, or at its time-out. */
  set(name: string, change: DeviceChange, signal: AbortSignal): Promise<void>;
  /** Publishes to the `[mqtt]` broker. */
  publish(topic: string, payload: string, signal: AbortSignal): Promise<void>;
  /** Absent when it is not set up. */
  homeAssistant?: HomeAssistantServices;
  /** Tells of a changed state, or a changed list of devices. Returns the way to stop. */
  subscribe(listener: (change: "state" | "devices") => void): () => void;
  /** Holds the pins and connections. */
  driver: Driver;
  /** Resolves once the first connections and imports have been tried, whether or not they worked, or at the limit. */
  settled(limitMs?: number): Promise<void>;
  /** Adds the devices of the last import to `devices()`, with no network. The driver does this too. */
  recall(): Promise<void>;
  /** Why each pin or connection that is down is down. */
  troubles(): PikaError[];
  /** The names under `[[imported]]` that fit no imported device. */
  strays?(): string[];
  /** The last known states, by where each device is reached: what the next Home takes over. */
  memory(): Map<string, DeviceState>;
}
