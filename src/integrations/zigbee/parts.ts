import type { DeviceKind } from "../../home/capabilities.ts";
import { checkClimate, modeOf } from "../../home/climate.ts";
import { jammed, unable } from "../../home/failures.ts";
import { type Fields, numberOf, readingOf } from "../json.ts";
import { clamp, hasSetOff, isSetTo } from "../levels.ts";
import {
  ACCESS,
  allows,
  type Feature,
  featureOf,
  featuresIn,
  isOption,
  type Output,
  outputsIn,
  type Part,
} from "./exposes.ts";
import { switchedPart, usualOutput } from "./switched.ts";

function coverPart(output: Output): Part | undefined {
  const [state, position] = [featureOf(output, "state"), featureOf(output, "position")];
  if (!state) return undefined;
  // A relay on a valve has two words and no more.
  const [open, close] = output.type === "cover" ? ["OPEN", "CLOSE"] : [state.value_on, state.value_off];
  function positionIn(report: Fields): number | undefined {
    const exact = position && numberOf(report[position.property]);
    if (exact !== undefined) return clamp(Math.round(exact), 0, 100);
    const word = state && report[state.property];
    return word === open ? 100 : word === close ? 0 : undefined;
  }
  return {
    probe: position ?? state,
    stateIn: (report) => (positionIn(report) === undefined ? undefined : { position: positionIn(report) }),
    commandFor({ position: asked, halt }, before) {
      if (halt || asked === undefined) {
        if (!state.values.includes("STOP")) throw unable("halt");
        return { body: { [state.property]: "STOP" }, isDone: () => true, asks: true };
      }
      const goal = Math.round(asked);
      const isDone = (report: Fields): boolean => hasSetOff(positionIn(before), positionIn(report), goal);
      // The bridge confirms a position once the motor has taken it, but says nothing after OPEN or CLOSE.
      if (allows(position, ACCESS.settable)) return { body: { [position.property]: goal }, isDone };
      if (goal > 0 && goal < 100) throw unable("partly");
      const word = goal ? open : close;
      const isEchoed = (report: Fields): boolean => report[state.property] === word && before[state.property] !== word;
      return { body: { [state.property]: word }, isDone: (report) => isEchoed(report) || isDone(report), asks: true };
    },
  };
}

function lockPart(output: Output): Part | undefined {
  const [state, bolt] = [featureOf(output, "state"), featureOf(output, "lock_state")];
  if (!state) return undefined;
  // `state` says UNLOCK for a bolt that is stuck half way.
  function lockedIn(report: Fields): boolean | undefined {
    const word = (bolt && report[bolt.property]) ?? report[(state as Feature).property];
    if (word === "locked" || word === state?.value_on) return true;
    return word === "unlocked" || word === state?.value_off ? false : undefined;
  }
  return {
    probe: state,
    stateIn: (report) => (lockedIn(report) === undefined ? undefined : { locked: lockedIn(report) }),
    faultIn: (report) => (bolt && report[bolt.property] === "not_fully_locked" ? jammed() : undefined),
    commandFor: ({ locked }, before) => ({
      body: { [state.property]: locked ? state.value_on : state.value_off },
      isDone: (report) => lockedIn(report) === locked,
      asks: lockedIn(before) !== !locked,
    }),
  };
}

function thermostatPart(output: Output): Part | undefined {
  const cooling = featureOf(output, "occupied_cooling_setpoint");
  const usual = featureOf(output, "current_heating_setpoint", "occupied_heating_setpoint") ?? cooling;
  if (!usual) return undefined;
  const [modes, measured] = [featureOf(output, "system_mode"), featureOf(output, "local_temperature")];
  const modeIn = (report: Fields) => modes && modeOf(report[modes.property]);
  const setpointFor = (mode?: string): Feature => (mode === "cool" && cooling) || usual;
  const climateFor = ({ unit, value_min: min, value_max: max, value_step: step }: Feature) => ({
    unit: unit === "°F" ? ("°F" as const) : ("°C" as const),
    min,
    max,
    step,
    modes: allows(modes, ACCESS.settable) ? modes.values.flatMap((word) => modeOf(word) ?? []) : [],
  });
  const { min, max } = climateFor(cooling ?? usual);
  const widest = cooling && {
    min: min && Math.min(min, usual.value_min ?? min),
    max: max && Math.max(max, usual.value_max ?? max),
  };
  return {
    traits: { climate: { ...climateFor(usual), ...widest } },
    probe: usual,
    isBelieved: true,
    stateIn(report) {
      const mode = modeIn(report);
      const target = numberOf(report[setpointFor(mode).property]);
      const temperature = measured && numberOf(report[measured.property]);
      return (mode ?? target ?? temperature) === undefined ? undefined : { mode, target, temperature };
    },
    commandFor({ mode, target }, before) {
      const setpoint = setpointFor(mode ?? modeIn(before));
      checkClimate({ climate: climateFor(setpoint) }, { mode, target });
      const targetIn = (report: Fields): number | undefined => numberOf(report[setpoint.property]);
      return {
        body: { ...(modes && { [modes.property]: mode }), [setpoint.property]: target },
        isDone: (report) =>
          (!mode || modeIn(report) === mode) &&
          (target === undefined || isSetTo(targetIn(before), targetIn(report), target)),
      };
    },
  };
}

function sensorPart(feature: Feature): Part {
  return {
    probe: feature,
    isBelieved: true,
    stateIn({ [feature.property]: value }) {
      if (value === undefined || value === null || typeof value === "object") return undefined;
      // A contact's `value_on` is false, so that on means open.
      if (feature.type === "binary" || typeof value === "boolean")
        return { on: value === feature.value_on || (feature.type !== "binary" && value === true) };
      return readingOf(String(value), feature.unit);
    },
    commandFor() {
      throw unable("nothing");
    },
  };
}

/** The readings that are imported, with Home Assistant's class for each. A device is named after the first that it has. */
export const SENSOR_CLASSES = new Map(
  Object.entries({
    contact: "opening",
    garage_door_contact: "garage_door",
    water_leak: "moisture",
    smoke: "smoke",
    gas: "gas",
    carbon_monoxide: "carbon_monoxide",
    occupancy: "motion",
    presence: "occupancy",
    vibration: "vibration",
    soil_moisture: "moisture",
    co2: "carbon_dioxide",
    pm25: "pm25",
    voc: "volatile_organic_compounds",
    temperature: "temperature",
    humidity: "humidity",
    pressure: "pressure",
    illuminance: "illuminance",
    power: "power",
    energy: "energy",
  }),
);

export function readingsIn(exposes: unknown): Feature[] {
  const features = featuresIn(exposes).filter((it) => allows(it, ACCESS.published) && it.category === undefined);
  return [...SENSOR_CLASSES.keys()].flatMap((name) => features.filter((feature) => feature.name === name));
}

/** For each kind, the types of output that it can be, the best first. */
const OUTPUTS: Partial<Record<DeviceKind, { types: string[]; partOf(output: Output): Part | undefined }>> = {
  light: { types: ["light", "switch", "fan"], partOf: switchedPart },
  switch: { types: ["switch", "light", "fan"], partOf: switchedPart },
  fan: { types: ["fan", "light", "switch"], partOf: switchedPart },
  cover: { types: ["cover"], partOf: coverPart },
  valve: { types: ["valve", "cover", "switch"], partOf: coverPart },
  lock: { types: ["lock"], partOf: lockPart },
  thermostat: { types: ["climate"], partOf: thermostatPart },
};

export const kindOf = ({ type }: Output): DeviceKind | undefined =>
  (Object.keys(OUTPUTS) as DeviceKind[]).find((kind) => OUTPUTS[kind]?.types[0] === type);

export interface Wanted {
  kind: DeviceKind;
  friendly_name: string;
  endpoint?: string;
  property?: string;
}

function sensorIn(exposes: unknown, { property, endpoint, friendly_name }: Wanted): Part | string {
  const all = featuresIn(exposes ?? [{ name: property, property }]);
  const readings = readingsIn(exposes).filter((it) => endpoint === undefined || it.endpoint === endpoint);
  const feature = property ? all.find((it) => it.property === property) : readings[0];
  if (feature) return sensorPart(feature);
  if (all.length === 0) return `Zigbee2MQTT shows no reading for ${friendly_name}.`;
  return `Set its property to one of: ${all.map((it) => it.property).join(", ")}.`;
}

/** The part that is wanted, or else what to do about its lack. `exposes` is undefined for a group, or an unlisted device. */
export function partIn(exposes: unknown, wanted: Wanted): Part | string {
  const { kind, friendly_name, endpoint } = wanted;
  if (kind === "sensor") return sensorIn(exposes, wanted);
  const { types = [], partOf } = OUTPUTS[kind] ?? {};
  const listed = exposes ? outputsIn(exposes) : [usualOutput(kind, endpoint)];
  // A ceiling fan has a light as well, and asking for the one must not switch the other.
  const outputs = types.flatMap((type) =>
    listed.filter((it) => it.type === type && !(type === "lock" && isOption(it))),
  );
  const there = outputs.filter((it) => it.endpoint === endpoint);
  const output =
    there.find((it) => !isOption(it)) ??
    there[0] ??
    (endpoint === undefined && outputs.length === 1 ? outputs[0] : undefined);
  const part = output && partOf?.(output);
  if (part) return part;
  const endpoints = [...new Set(outputs.flatMap((it) => it.endpoint ?? []))];
  return endpoints.length > 0
    ? `Set its endpoint to one of: ${endpoints.join(", ")}.`
    : `Zigbee2MQTT shows no ${kind} for ${friendly_name}${endpoint ? ` at ${endpoint}` : ""}.`;
}
