import { z } from "zod";
import { CAPABILITIES, type DeviceKind } from "../../home/capabilities.ts";
import { topicName } from "../broker.ts";
import { deviceSettings, fieldPath, SWITCHED_KINDS } from "../protocol.ts";

const OPENINGS = ["cover", "valve"] as const;
const LEVELLED = ["light", "fan", ...OPENINGS] as const;

/** A key that only these kinds have a use for. */
const only = <Schema extends z.ZodType>(forKinds: readonly DeviceKind[], schema: Schema, description: string): Schema =>
  schema.meta({ description, forKinds });

const payload = (usual: string) => z.string().max(10_000).default(usual);
const topic = topicName.optional();
const degrees = z.number().min(-100).max(250).optional();

const keys = deviceSettings(z.literal("mqtt"), {
  command_topic: topic.describe("Where commands go, or a thermostat's mode; a sensor needs none"),
  payload_on: only([...SWITCHED_KINDS, "sensor", "scene"], payload("ON"), "The message that switches it on"),
  payload_off: only([...SWITCHED_KINDS, "sensor"], payload("OFF"), "The message that switches it off"),
  payload_open: only(OPENINGS, payload("OPEN"), "The message that opens it"),
  payload_close: only(OPENINGS, payload("CLOSE"), "The message that closes it"),
  payload_stop: only(OPENINGS, payload("STOP"), "The message that stops it"),
  payload_lock: only(["lock"], payload("LOCK"), "The message that locks it"),
  payload_unlock: only(["lock"], payload("UNLOCK"), "The message that unlocks it"),
  payload_start: only(["vacuum"], payload("start"), "The message that starts a vacuum"),
  payload_return: only(["vacuum"], payload("return_to_base"), "The message that sends it home"),
  state_topic: topic.describe("Where it reports those messages, the usual words for its state, or its reading"),
  state_field: fieldPath.describe("Where the state is, if reports are JSON, such as state or relay.on"),
  percent_topic: only(LEVELLED, topic, "Where brightness, speed or position goes, as a number"),
  percent_state_topic: only(LEVELLED, topic, "Where it reports that number"),
  percent_max: only(LEVELLED, z.int().min(1).max(65_535).default(100), "The number that means 100%"),
  target_topic: only(["thermostat"], topic, "Where a thermostat's target goes, as a number"),
  target_state_topic: only(["thermostat"], topic, "Where it reports its target"),
  temperature_topic: only(["thermostat"], topic, "Where it reports the temperature that it measures"),
  min_target: only(["thermostat"], degrees, "Its lowest target; by default 5 °C or 40 °F"),
  max_target: only(["thermostat"], degrees, "Its highest target; by default 35 °C or 95 °F"),
  modes: only(["thermostat"], z.array(CAPABILITIES.climate.sets.mode).max(7).default(["off", "heat"]), "Its modes"),
  unit: only(["sensor", "thermostat"], z.string().max(20).optional(), "The unit of its numbers, such as °C, °F or %"),
  availability_topic: topic.describe('Where it says "online" or "offline"'),
});
export type MqttDevice = z.infer<typeof keys>;

const NEEDED: Partial<Record<DeviceKind, (keyof MqttDevice)[]>> = {
  sensor: ["state_topic"],
  thermostat: ["target_topic"],
  // Without its word, a jammed lock would pass for locked.
  lock: ["command_topic", "state_topic"],
};

export const mqttDeviceSchema = keys.superRefine((device, context) => {
  const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
  for (const key of NEEDED[device.kind] ?? (["command_topic"] as const)) {
    if (device[key] === undefined) refuse(key, "is missing");
  }
  // The broker hands Pika its own command, which would pass for the device's word.
  const commands = ["command_topic", "percent_topic", "target_topic"] as const;
  for (const key of ["state_topic", "percent_state_topic", "target_state_topic"] as const) {
    const same = commands.find((other) => device[key] !== undefined && device[key] === device[other]);
    if (same) refuse(key, `must differ from ${same}; leave it out if the device reports nothing`);
  }
  if (device.kind !== "thermostat") return;
  if (![undefined, "°C", "°F", "C", "F"].includes(device.unit)) refuse("unit", "for a thermostat, must be °C or °F");
  if ((device.min_target ?? -100) >= (device.max_target ?? 250)) refuse("max_target", "must be above min_target");
});
