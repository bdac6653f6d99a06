import type { Capability, DeviceKind, DeviceState } from "../../home/capabilities.ts";
import { needFields } from "../../home/failures.ts";
import { colorName, rgbIn, rgbOf } from "../color-spaces.ts";
import { type Fields, fieldsOf, listOf, numberOf } from "../json.ts";
import { clamp, toPercent } from "../levels.ts";
import { switchedWith } from "../protocol.ts";

const COLOR_MODES: unknown[] = ["hs", "xy", "rgb", "rgbw", "rgbww"];
const FAN_SET_SPEED = 1;

/** Undefined for an entity that is unavailable or unknown. */
export function stateIn(entity: Fields | undefined): DeviceState | undefined {
  if (entity?.state !== "on" && entity?.state !== "off") return undefined;
  const { brightness, percentage, color_mode, color_temp_kelvin, rgb_color } = fieldsOf(entity.attributes);
  return {
    on: entity.state === "on",
    percent: toPercent(brightness, 255) ?? toPercent(percentage, 100),
    color: COLOR_MODES.includes(color_mode) ? colorName(rgbIn(rgb_color)) : undefined,
    kelvin: color_mode === "color_temp" ? numberOf(color_temp_kelvin) : undefined,
  };
}

const modesIn = ({ attributes }: Fields): unknown[] => listOf(fieldsOf(attributes).supported_color_modes);
const hasColor = (entity: Fields): boolean => modesIn(entity).some((mode) => COLOR_MODES.includes(mode));

/** Home Assistant would quietly drop what an entity can't do, so the home must know to refuse it. */
export function capabilitiesIn(entity: Fields): Capability[] {
  const features = numberOf(fieldsOf(entity.attributes).supported_features) ?? 0;
  const isFan = String(entity.entity_id).startsWith("fan.");
  return switchedWith({
    level: isFan ? features & FAN_SET_SPEED : modesIn(entity).some((mode) => mode !== "onoff"),
    color: hasColor(entity) || modesIn(entity).includes("color_temp"),
  });
}

/** The call that makes `change`. */
export function serviceCall(entity: Fields, kind: DeviceKind, change: DeviceState): Fields {
  const attributes = fieldsOf(entity.attributes);
  // Some lights have only shades of white.
  needFields(change, { color: hasColor(entity) });
  const { on, percent, color, kelvin } = change;
  const warmest = numberOf(attributes.min_color_temp_kelvin) ?? 0;
  const coolest = numberOf(attributes.max_color_temp_kelvin) ?? Number.POSITIVE_INFINITY;
  const shade = color ? { rgb_color: rgbOf(color) } : { color_temp_kelvin: kelvin && clamp(kelvin, warmest, coolest) };
  return {
    type: "call_service",
    domain: kind,
    service: on ? "turn_on" : "turn_off",
    service_data: kind === "fan" ? { percentage: percent } : { brightness_pct: percent, ...shade },
    target: { entity_id: entity.entity_id },
  };
}
