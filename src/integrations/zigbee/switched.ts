import type { DeviceKind, DeviceState } from "../../home/capabilities.ts";
import type { Rgb } from "../../home/colors.ts";
import { needFields } from "../../home/failures.ts";
import { colorGap, colorName, hexOf, hueOf, hueToRgb, kelvinToRgb, rgbIn, rgbOf, xyToRgb } from "../color-spaces.ts";
import { type Fields, fieldsOf, numberOf, textOf } from "../json.ts";
import { clamp, reciprocal, toPercent, toScale } from "../levels.ts";
import { switchedWith } from "../protocol.ts";
import { type Feature, featureOf, featuresIn, type Output, type Part } from "./exposes.ts";

const MAX_BRIGHTNESS = 254;
const FAN_SPEEDS = ["low", "medium", "high"];
/** How far a report may lie from what was asked, through rounding and conversion. */
const NEAR = { number: 3, color: 100 };

interface Features {
  state: Feature;
  /** Brightness or speed, as a number. */
  level?: Feature;
  /** A fan's speed, as a word. */
  mode?: Feature;
  color?: Feature;
  temperature?: Feature;
}

const speedsOf = ({ mode }: Features): string[] => FAN_SPEEDS.filter((speed) => mode?.values.includes(speed));

function colorIn(value: unknown): Rgb | undefined {
  const { x, y, hue, saturation, hex } = fieldsOf(value);
  if (typeof x === "number" && typeof y === "number") return xyToRgb(x, y);
  if (typeof hue === "number" && typeof saturation === "number") return hueToRgb(hue, saturation);
  return rgbIn([...Buffer.from(textOf(hex)?.slice(1) ?? "", "hex")]);
}

function stateIn(report: Fields, features: Features): DeviceState | undefined {
  const { state, level, mode, color, temperature } = features;
  const word = report[state.property];
  if (word !== state.value_on && word !== state.value_off) return undefined;
  const speeds = speedsOf(features);
  const percent = level
    ? toPercent(report[level.property], level.value_max ?? MAX_BRIGHTNESS)
    : mode && toPercent(speeds.indexOf(String(report[mode.property])) + 1, speeds.length);
  const mireds = temperature && numberOf(report[temperature.property]);
  const colorMode = report[state.property.replace("state", "color_mode")];
  const rgb = color && colorMode !== "color_temp" ? colorIn(report[color.property]) : undefined;
  const shade = rgb ? { color: colorName(rgb) } : { kelvin: mireds ? reciprocal(mireds) : undefined };
  return { on: word === state.value_on, percent, ...shade };
}

function commandFor({ on, percent, color, kelvin }: DeviceState, features: Features): Fields {
  const { state, level, mode, temperature } = features;
  const command: Fields = { [state.property]: on ? state.value_on : state.value_off };
  if (percent && level) {
    command[level.property] = Math.max(toScale(percent, level.value_max ?? MAX_BRIGHTNESS), level.value_min ?? 1);
  } else if (percent && mode) {
    const speeds = speedsOf(features);
    // The mode switches the fan on by itself, and the two would undo each other.
    return { [mode.property]: speeds[toScale(percent, speeds.length) - 1] };
  }
  if (kelvin && temperature) {
    command[temperature.property] = clamp(
      reciprocal(kelvin),
      temperature.value_min ?? 1,
      temperature.value_max ?? 1000,
    );
  } else if (features.color) {
    const rgb = color ? rgbOf(color) : kelvin && kelvinToRgb(kelvin);
    // Zigbee2MQTT sends a hex colour as x and y, which a bulb with only hue and saturation refuses.
    if (rgb)
      command[features.color.property] = features.color.name === "color_hs" ? hueOf(rgb) : { hex: `#${hexOf(rgb)}` };
  }
  return command;
}

function confirms(report: Fields, before: Fields, command: Fields): boolean {
  return Object.entries(command).every(([property, asked]) => {
    const value = report[property];
    if (typeof asked !== "number" && typeof asked !== "object") return value === asked;
    // A bulb goes only as far as it can.
    if (value !== undefined && property in before && !Bun.deepEquals(value, before[property])) return true;
    if (typeof asked === "number")
      return typeof value === "number" && Math.abs(value - asked) <= Math.min(NEAR.number, asked / 20);
    const [shown, wanted] = [colorIn(value), colorIn(asked)];
    return shown !== undefined && wanted !== undefined && colorGap(shown, wanted) <= NEAR.color;
  });
}

export function switchedPart(output: Output): Part | undefined {
  const state = featureOf(output, "state");
  if (!state) return undefined;
  const has: Features = {
    state,
    level: featureOf(output, "brightness", "speed"),
    mode: featureOf(output, "mode"),
    color: featureOf(output, "color_xy", "color_hs"),
    temperature: featureOf(output, "color_temp"),
  };
  return {
    traits: {
      capabilities: switchedWith({ level: has.level ?? speedsOf(has).length, color: has.color ?? has.temperature }),
    },
    probe: state,
    stateIn: (report) => stateIn(report, has),
    commandFor(change, before) {
      // Some bulbs have only shades of white.
      needFields(change, { color: has.color });
      const body = commandFor(change, has);
      return { body, isDone: (report) => confirms(report, before, body) };
    },
  };
}

/** For a group, or when the bridge has not listed the device: the usual properties, and all of them. */
export function usualOutput(kind: DeviceKind, endpoint: string | undefined): Output {
  const type = kind === "cover" ? "cover" : "light";
  const properties = type === "cover" ? ["state", "position"] : ["state", "brightness", "color", "color_temp"];
  const features = properties.map((name) => ({
    name: name === "color" ? "color_xy" : name,
    property: endpoint ? `${name}_${endpoint}` : name,
    values: ["STOP"],
  }));
  return { type, endpoint, features: featuresIn(features) };
}
