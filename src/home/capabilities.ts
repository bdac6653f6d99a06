import { z } from "zod";
import { COLORS } from "./colors.ts";

const percentFrom = (least: number): z.ZodNumber => z.number().min(least).max(100);
/** Wide enough for Celsius and Fahrenheit. */
const degrees = z.number().min(-100).max(250);
const on = z.boolean().describe("Whether it is on; for a sensor, whether it is open, wet or set off");

type None = Record<never, never>;

/** Types `rest` by the fields. */
function capability<
  Sets extends z.ZodRawShape,
  Tells extends z.ZodRawShape = None,
  Does extends z.ZodRawShape = None,
>(declared: {
  /** The fields of its state that can be changed. */
  sets: Sets;
  /** Those that can only be read. */
  tells?: Tells;
  /** Orders that can be part of a change, but are no state. */
  does?: Does;
  /** How a virtual device starts. */
  rest?: Partial<z.infer<z.ZodObject<Sets & Tells>>>;
}) {
  const fields = { ...declared.sets, ...declared.tells } as Sets & Tells;
  return { sets: declared.sets, fields, does: (declared.does ?? {}) as Does, rest: declared.rest };
}

/** All that a device can do. Skills ask for these, and integrations provide them. */
export const CAPABILITIES = {
  on_off: capability({ sets: { on }, rest: { on: false } }),
  level: capability({
    sets: { percent: percentFrom(1).describe("A light's brightness or a fan's speed") },
    rest: { percent: 100 },
  }),
  color: capability({
    sets: {
      color: z.enum(Object.keys(COLORS)).describe("A light's color"),
      kelvin: z.number().min(1000).max(10_000).describe("A light's shade of white"),
    },
  }),
  position: capability({
    sets: { position: percentFrom(0).describe("How far a cover or valve is open: 0 is closed") },
    does: { halt: z.literal(true) },
    rest: { position: 0 },
  }),
  lock: capability({ sets: { locked: z.boolean().describe("Whether a lock is locked") }, rest: { locked: true } }),
  climate: capability({
    sets: {
      mode: z.enum(["off", "heat", "cool", "heat_cool", "auto", "dry", "fan_only"]).describe("A thermostat's mode"),
      target: degrees.describe("The temperature that a thermostat aims for"),
    },
    tells: { temperature: degrees.describe("The temperature that a thermostat measures") },
    rest: { mode: "heat", target: 20, temperature: 20 },
  }),
  playback: capability({
    sets: { playback: z.enum(["playing", "paused", "idle"]).describe("What a player is doing") },
    tells: {
      title: z.string().max(500).describe("What a player is playing"),
      artist: z.string().max(500).describe("Who that is by"),
    },
    does: { skip: z.enum(["next", "previous"]), query: z.string().min(1).max(300) },
    rest: { playback: "idle" },
  }),
  volume: capability({
    sets: {
      volume: percentFrom(0).describe("A player's volume"),
      muted: z.boolean().describe("Whether a player is muted"),
    },
    rest: { volume: 50, muted: false },
  }),
  reading: capability({
    sets: {},
    tells: {
      on,
      value: z.union([z.number(), z.string().max(255)]).describe("What a sensor reads"),
      unit: z.string().max(20).describe("The unit of that reading, such as °C or %"),
    },
  }),
  activity: capability({
    sets: { activity: z.enum(["cleaning", "returning", "docked"]).describe("What a vacuum is doing") },
    rest: { activity: "docked" },
  }),
  /** Run by `{ on: true }`, and has no state to keep. */
  trigger: capability({ sets: { on } }),
};
export type Capability = keyof typeof CAPABILITIES;

const kinds = {
  light: ["on_off", "level", "color"],
  switch: ["on_off"],
  fan: ["on_off", "level"],
  cover: ["position"],
  valve: ["position"],
  lock: ["lock"],
  thermostat: ["climate"],
  player: ["on_off", "playback", "volume"],
  vacuum: ["activity"],
  sensor: ["reading"],
  scene: ["trigger"],
} as const;
export type DeviceKind = keyof typeof kinds;
/** The most that a device of each kind can do. */
export const KINDS: Record<DeviceKind, readonly Capability[]> = kinds;
export const DEVICE_KINDS = Object.keys(KINDS) as [DeviceKind, ...DeviceKind[]];

type AllOf<Union> = (Union extends unknown ? (one: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type StateFields = AllOf<(typeof CAPABILITIES)[Capability]["fields"]>;

const stateFields: StateFields = Object.assign({}, ...Object.values(CAPABILITIES).map(({ fields }) => fields));
export const stateSchema = z.strictObject(stateFields).partial();
export type DeviceState = z.infer<typeof stateSchema>;

type Orders = AllOf<(typeof CAPABILITIES)[Capability]["does"]>;
const orders: Orders = Object.assign({}, ...Object.values(CAPABILITIES).map(({ does }) => does));
/** What a device can be told: a state to reach, to halt where it is, to skip a track, or to find and play a query. */
export const changeSchema = z.strictObject({ ...stateFields, ...orders }).partial();
export type DeviceChange = z.infer<typeof changeSchema>;

type Capable = { kind: DeviceKind; capabilities?: readonly Capability[] };

export const capabilitiesOf = (device: Capable): readonly Capability[] => device.capabilities ?? KINDS[device.kind];

/** Those of the `offered` capabilities that fit the kind: a dimmer that the owner calls a switch has no level. */
export const fitting = (kind: DeviceKind, offered?: readonly Capability[]): Capability[] | undefined =>
  offered && KINDS[kind].filter((capability) => offered.includes(capability));

export const can = (device: Capable, capability: Capability): boolean => capabilitiesOf(device).includes(capability);

/** The fields that a device's state may have, or with "sets" those that can be changed. */
export const stateFieldsOf = (device: Capable, which: "fields" | "sets" | "does" = "fields"): string[] =>
  capabilitiesOf(device).flatMap((capability) => Object.keys(CAPABILITIES[capability][which]));
