import type { Driver } from "../../machines/link.ts";
import type { PikaError } from "../base/errors.ts";

export const DEVICE_KINDS = ["light", "switch", "fan"] as const;
export type DeviceKind = (typeof DEVICE_KINDS)[number];

/** What a device is called and where it is: all that understanding needs. */
export interface DeviceInfo {
  name: string;
  aliases: string[];
  kind: DeviceKind;
  room?: string;
  floor?: string;
  roomAliases?: string[];
  floorAliases?: string[];
}

export interface DeviceState {
  on: boolean;
  /** A light's brightness or a fan's speed, from 1 to 100. */
  percent?: number;
  /** A lower-case name from `colors.ts`. */
  color?: string;
  kelvin?: number;
}

/** Every device of the home, by its configured name. Failures are PikaErrors whose message names the device. */
export interface Home {
  devices(): DeviceInfo[];
  /** The last known state, with no request. */
  peek(name: string): DeviceState | undefined;
  /** Asks the device. One that can't be asked gives what it was last set to, or else fails with `state_unknown`. */
  read(name: string, signal: AbortSignal): Promise<DeviceState>;
  /** Resolves when the device has confirmed, where its protocol can. Has its own time-out. */
  set(name: string, change: DeviceState, signal: AbortSignal): Promise<void>;
  /** Publishes to the `[mqtt]` broker. */
  publish(topic: string, payload: string, signal: AbortSignal): Promise<void>;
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
  /** The last known states, by where each device is reached: what the next Home takes over. */
  memory(): Map<string, DeviceState>;
}
