import type { DeviceChange, DeviceState } from "../../home/capabilities.ts";
import { needFields } from "../../home/failures.ts";
import { colorName, rgbIn, rgbOf } from "../color-spaces.ts";
import { type Fields, listOf, numberOf } from "../json.ts";
import { clamp, toPercent } from "../levels.ts";
import { switchedWith } from "../protocol.ts";
import { type Call, type Domain, type Shown, supports } from "./domain.ts";

const COLOR_MODES: unknown[] = ["hs", "xy", "rgb", "rgbw", "rgbww"];
const FAN_SET_SPEED = 1;

export function switchIn({ state, attributes }: Shown): DeviceState | undefined {
  if (state !== "on" && state !== "off") return undefined;
  const { brightness, percentage, color_mode, color_temp_kelvin, rgb_color } = attributes;
  return {
    on: state === "on",
    percent: toPercent(brightness, 255) ?? toPercent(percentage, 100),
    color: COLOR_MODES.includes(color_mode) ? colorName(rgbIn(rgb_color)) : undefined,
    kelvin: color_mode === "color_temp" ? numberOf(color_temp_kelvin) : undefined,
  };
}

const switching = ({ on }: DeviceChange, data?: Fields): Call[] => [
  { service: on ? "turn_on" : "turn_off", data, isDone: (now) => switchIn(now)?.on === on },
];

const modesIn = ({ attributes }: Shown): unknown[] => listOf(attributes.supported_color_modes);
const hasColor = (shown: Shown): boolean => modesIn(shown).some((mode) => COLOR_MODES.includes(mode));

export const light: Domain = {
  kind: "light",
  stateIn: switchIn,
  traitsIn: (shown) => ({
    capabilities: switchedWith({
      level: modesIn(shown).some((mode) => mode !== "onoff"),
      color: hasColor(shown) || modesIn(shown).includes("color_temp"),
    }),
  }),
  callsFor(change, shown) {
    // Some lights have only shades of white.
    needFields(change, { color: hasColor(shown) });
    const { percent, color, kelvin } = change;
    const warmest = numberOf(shown.attributes.min_color_temp_kelvin) ?? 0;
    const coolest = numberOf(shown.attributes.max_color_temp_kelvin) ?? Number.POSITIVE_INFINITY;
    const white = kelvin && clamp(kelvin, warmest, coolest);
    const shade = color ? { rgb_color: rgbOf(color) } : { color_temp_kelvin: white };
    return switching(change, { brightness_pct: percent, ...shade });
  },
};

export const fan: Domain = {
  kind: "fan",
  stateIn: switchIn,
  traitsIn: (shown) => ({ capabilities: switchedWith({ level: supports(shown, FAN_SET_SPEED) }) }),
  callsFor: (change) => switching(change, { percentage: change.percent }),
};

export const plainSwitch: Domain = {
  kind: "switch",
  stateIn: switchIn,
  traitsIn: () => ({ capabilities: ["on_off"] }),
  callsFor: (change) => switching(change),
};
