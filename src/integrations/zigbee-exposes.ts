import { z } from "zod";
import type { DeviceKind } from "../home/device.ts";
import { fieldsOf, listOf } from "./json.ts";

const GETTABLE = 4;

const featureSchema = z.object({
  name: z.string(),
  property: z.string(),
  access: z.number().default(GETTABLE),
  value_on: z.unknown().default("ON"),
  value_off: z.unknown().default("OFF"),
  value_min: z.number().optional(),
  value_max: z.number().optional(),
  values: z.array(z.unknown()).default([]),
});
export type Feature = z.infer<typeof featureSchema>;

/** What a Zigbee2MQTT device can do, and under which property of its messages. */
export interface Features {
  state: Feature;
  /** Brightness or speed, as a number. */
  level?: Feature;
  /** A fan's speed, as a word. */
  mode?: Feature;
  color?: Feature;
  temperature?: Feature;
}

export const isGettable = ({ access }: Feature): boolean => (access & GETTABLE) !== 0;

/** For a group, or when the bridge has not listed the device: the usual properties, and all of them. */
export function usualFeatures(endpoint: string | undefined): Features {
  const feature = (name: string): Feature =>
    featureSchema.parse({ name, property: endpoint ? `${name}_${endpoint}` : name });
  return {
    state: feature("state"),
    level: feature("brightness"),
    color: feature("color"),
    temperature: feature("color_temp"),
  };
}

/** The features that a device's `exposes` gives, or else the endpoints that there are to choose from. */
export function exposedFeatures(exposes: unknown, kind: DeviceKind, endpoint: string | undefined): Features | string[] {
  const outputs = listOf(exposes)
    .map(fieldsOf)
    .filter(({ type }) => type === "light" || type === "switch" || type === "fan");
  const matching = outputs.filter((output) => output.endpoint === endpoint);
  const candidates = matching.length === 0 && endpoint === undefined && outputs.length === 1 ? outputs : matching;
  // A ceiling fan has a light as well, and asking for the one must not switch the other.
  const output = candidates.find(({ type }) => type === kind) ?? candidates[0];
  const features = listOf(output?.features).flatMap((feature) => featureSchema.safeParse(feature).data ?? []);
  const named = (...names: string[]): Feature | undefined => features.find(({ name }) => names.includes(name));
  const state = named("state");
  if (!state) return outputs.flatMap((other) => (typeof other.endpoint === "string" ? other.endpoint : []));
  return {
    state,
    level: named("brightness", "speed"),
    mode: named("mode"),
    color: named("color_xy") ?? named("color_hs"),
    temperature: named("color_temp"),
  };
}
