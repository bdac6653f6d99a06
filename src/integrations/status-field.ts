/** A sensor that is one field of what its device tells when asked. */
import { z } from "zod";
import type { DeviceState } from "../home/device.ts";
import { notSetUp, offline } from "../home/failures.ts";
import { fieldsOf, onOrOff } from "./json.ts";
import { fieldPath } from "./protocol.ts";

const MOST_FIELDS_OFFERED = 30;
const DEEPEST = 5;
/** For these classes a 1 or a 0 is a yes or a no. */
const YES_OR_NO = /^(door|garage_door|opening|window|motion|occupancy|presence|smoke|vibration|problem|running)$/;

const forKinds = ["sensor"];

export const sensorKeys = {
  state_field: fieldPath.meta({ description: "Where its status has the reading, if its class does not say", forKinds }),
  unit: z.string().max(20).optional().meta({ description: "The unit of the reading, such as °C", forKinds }),
  invert: z
    .boolean()
    .optional()
    .meta({ description: "Whether a reading of on or off is the wrong way round", forKinds }),
};
export type SensorKeys = z.infer<z.ZodObject<typeof sensorKeys>> & { class?: string };

/** Every plain value in `status`, by its dotted path. */
export function fieldsIn(status: unknown, path: string[] = []): [path: string, value: unknown][] {
  if (typeof status !== "object" || status === null) return [[path.join("."), status]];
  if (path.length === DEEPEST) return [];
  return Object.entries(status).flatMap(([key, inner]) => fieldsIn(inner, [...path, key]));
}

export function readingOf(value: unknown, { unit, invert = false, class: sort = "" }: SensorKeys): DeviceState {
  const text = String(value ?? "").trim();
  if (/^(nan|null|unknown|unavailable|)$/i.test(text)) throw offline("Its sensor gives no reading. Check the wiring.");
  const isNumber = Number.isFinite(Number(text));
  const word = text.replace(/^open$/i, "on").replace(/^closed?$/i, "off");
  const on = isNumber && !YES_OR_NO.test(sort) ? undefined : onOrOff(word);
  return on === undefined ? { value: isNumber ? Number(text) : text.slice(0, 255), unit } : { on: on !== invert };
}

/** The reading at `state_field`, or else at the first of the `usual` paths that is there. Those come with their units. */
export function readingIn(status: unknown, sensor: SensorKeys, usual: [path: string, unit?: string][]): DeviceState {
  const fields = new Map(fieldsIn(status));
  const path = sensor.state_field ?? usual.find(([path]) => fields.has(path))?.[0];
  if (path === undefined || !fields.has(path)) {
    const paths = [...fields.keys()].slice(0, MOST_FIELDS_OFFERED).map((path) => path.slice(0, 60));
    throw notSetUp(paths.length ? `Set its state_field to one of: ${paths.join(", ")}.` : "It tells of no sensor.");
  }
  const isValid = fields.get(path.replace(/[^.]*$/, "is_valid")) !== false;
  const unit = sensor.unit ?? usual.find(([known]) => known === path)?.[1];
  return readingOf(isValid ? fields.get(path) : null, { ...sensor, unit });
}

/** `status` without the parts that hold no readings. */
export const without = (status: unknown, keys: RegExp): object =>
  Object.fromEntries(Object.entries(fieldsOf(status)).filter(([key]) => !keys.test(key)));
