import { z } from "zod";
import type { Rgb } from "../../home/colors.ts";
import type { DeviceState } from "../../home/device.ts";
import { failure, needFields, notSetUp, offline } from "../../home/failures.ts";
import { type Message, topicName } from "../broker.ts";
import { colorGap, colorName, hexOf, hueOf, hueToRgb, kelvinToRgb, rgbIn, rgbOf, xyToRgb } from "../color-spaces.ts";
import { type Fields, fieldsOf, listOf, numberOf, textOf } from "../json.ts";
import { clamp, reciprocal, toPercent, toScale } from "../levels.ts";
import { defineProtocol, deviceSettings, SWITCHED_KINDS, switchedWith } from "../protocol.ts";
import { exposedFeatures, type Features, isGettable, usualFeatures } from "../zigbee-exposes.ts";

const MAX_BRIGHTNESS = 254;
const FAN_SPEEDS = ["low", "medium", "high"];
/** How far a report may lie from what was asked, through rounding and conversion. */
const NEAR = { number: 3, color: 100 };

/** Releases before 2.0 may send the bare word. */
const saysOffline = ({ text, json }: Message): boolean => (fieldsOf(json()).state ?? text) === "offline";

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

/** A failed command is only logged, and any news repeats the whole cached state, so each value must be looked at. */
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

/** A device or a group of Zigbee2MQTT. */
export const zigbee2mqtt = defineProtocol({
  kinds: SWITCHED_KINDS,
  needsBroker: true,
  schema: deviceSettings(z.literal("zigbee2mqtt"), {
    friendly_name: topicName.describe("The name of the device or group in Zigbee2MQTT"),
    endpoint: z.string().min(1).max(50).optional().describe("Which output, such as l1 or left, if it has several"),
    base_topic: topicName.default("zigbee2mqtt").describe("Zigbee2MQTT's base topic"),
  }),

  adapt({ kind, friendly_name, endpoint, base_topic }, { broker, report, offer }) {
    const topic = `${base_topic}/${friendly_name}`;
    let features: Features | string[] = usualFeatures(endpoint);
    let isGroup = false;
    let heard: { bridgeOffline?: boolean; offline?: boolean; report?: Fields } = {};

    function latest(): DeviceState | undefined {
      return heard.report && !Array.isArray(features) ? stateIn(heard.report, features) : undefined;
    }

    function reportLatest(): void {
      const state = latest();
      if (state) report(state);
    }

    const entryIn = ({ json }: Message): unknown =>
      listOf(json()).find((entry) => fieldsOf(entry).friendly_name === friendly_name);

    broker.listen(`${base_topic}/bridge/groups`, (message) => {
      isGroup = entryIn(message) !== undefined;
    });
    broker.listen(`${base_topic}/bridge/devices`, (message) => {
      const { exposes } = fieldsOf(fieldsOf(entryIn(message)).definition);
      features = exposes ? exposedFeatures(exposes, kind, endpoint) : usualFeatures(endpoint);
      const has = Array.isArray(features) ? usualFeatures(endpoint) : features;
      offer(switchedWith({ level: has.level ?? speedsOf(has).length, color: has.color ?? has.temperature }));
      reportLatest();
    });
    broker.listen(topic, ({ json }) => {
      heard.report = fieldsOf(json());
      reportLatest();
    });
    broker.listen(`${base_topic}/bridge/state`, (message) => {
      heard.bridgeOffline = saysOffline(message);
    });
    broker.listen(`${topic}/availability`, (message) => {
      heard.offline = saysOffline(message);
    });
    broker.onLost(() => {
      heard = {};
    });

    async function reach(signal: AbortSignal): Promise<Features> {
      await broker.reach(signal);
      if (heard.bridgeOffline) {
        throw failure("zigbee2mqtt_offline", "Start it, or read its log.");
      }
      if (heard.offline) throw offline("Zigbee2MQTT has lost it. Check that it has power.");
      if (!Array.isArray(features)) return features;
      throw notSetUp(
        features.length > 0
          ? `Set its endpoint to one of: ${features.join(", ")}.`
          : `Zigbee2MQTT shows no light, switch or fan for ${friendly_name}${endpoint ? ` at ${endpoint}` : ""}.`,
      );
    }

    async function ask(verb: string, body: Fields, done: (report: Fields) => boolean, signal: AbortSignal) {
      await broker.ask(
        {
          send: [[`${topic}/${verb}`, JSON.stringify(body)]],
          topics: [topic],
          answered: (_, { json }) => done(fieldsOf(json())),
          hint: `Check that it has power, and that Zigbee2MQTT is running and calls it ${friendly_name}.`,
        },
        signal,
      );
      return latest();
    }

    return {
      async read(signal) {
        const { state } = await reach(signal);
        // Only a group's members answer a `get`. Its own state is published when it changes.
        if (isGroup || !isGettable(state)) return latest();
        return ask("get", { [state.property]: "" }, (answer) => state.property in answer, signal);
      },
      async set(change, signal) {
        const has = await reach(signal);
        // Some bulbs have only shades of white.
        needFields(change, { color: has.color });
        const [command, before] = [commandFor(change, has), heard.report ?? {}];
        return ask("set", command, (answer) => confirms(answer, before, command), signal);
      },
    };
  },
});
