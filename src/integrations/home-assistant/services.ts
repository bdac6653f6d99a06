import type { DeviceKind, DeviceState } from "../../home/device.ts";
import { needAbilities } from "../../home/failures.ts";
import { type Fields, fieldsOf, listOf, numberOf } from "../json.ts";
import { clamp, colorName, rgbIn, rgbOf, toPercent } from "../levels.ts";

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

/** The call that makes `change`. Home Assistant would quietly drop what the entity can't do, so that is refused here. */
export function serviceCall(entity: Fields, kind: DeviceKind, change: DeviceState): Fields {
  const attributes = fieldsOf(entity.attributes);
  const modes = listOf(attributes.supported_color_modes);
  const hasColor = modes.some((mode) => COLOR_MODES.includes(mode));
  const hasSpeed = (numberOf(attributes.supported_features) ?? 0) & FAN_SET_SPEED;
  needAbilities(change, kind, {
    percent: kind === "fan" ? hasSpeed : modes.some((mode) => mode !== "onoff"),
    color: hasColor,
    kelvin: hasColor || modes.includes("color_temp"),
  });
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
