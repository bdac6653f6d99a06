import { modeOf } from "../../home/climate.ts";
import { unable } from "../../home/failures.ts";
import { listOf, numberOf } from "../json.ts";
import { clamp, isSetTo } from "../levels.ts";
import { type Call, type Domain, type Shown, supports } from "./domain.ts";

const ONE_TARGET = 1;
const TARGET_RANGE = 2;

/** The temperatures between which it neither heats nor cools, if it works that way just now. */
function bandIn({ attributes }: Shown): { low: number; high: number } | undefined {
  const [low, high] = [numberOf(attributes.target_temp_low), numberOf(attributes.target_temp_high)];
  return low === undefined || high === undefined ? undefined : { low, high };
}

function targetIn(shown: Shown): number | undefined {
  const band = bandIn(shown);
  return numberOf(shown.attributes.temperature) ?? (band && (band.low + band.high) / 2);
}

function aimingAt(target: number, mode: string, shown: Shown): Call {
  const { temperature, min_temp, max_temp } = shown.attributes;
  const band = supports(shown, TARGET_RANGE) ? bandIn(shown) : undefined;
  const reaching = (middle: number): Pick<Call, "service" | "isDone"> => ({
    service: "set_temperature",
    isDone: (now) => isSetTo(targetIn(shown), targetIn(now), middle),
  });
  const staysInBand = numberOf(temperature) === undefined && mode === shown.state;
  if (supports(shown, ONE_TARGET) && !(band && staysInBand)) {
    return { ...reaching(target), data: { temperature: target } };
  }
  if (!band) throw unable("target");
  // The band moves as a whole, as far as it can.
  const half = (band.high - band.low) / 2;
  const middle = clamp(target, (numberOf(min_temp) ?? -100) + half, (numberOf(max_temp) ?? 250) - half);
  return { ...reaching(middle), data: { target_temp_low: middle - half, target_temp_high: middle + half } };
}

export const climate: Domain = {
  kind: "thermostat",
  stateIn(shown) {
    const state = { mode: modeOf(shown.state), target: targetIn(shown) };
    const temperature = numberOf(shown.attributes.current_temperature);
    return (state.mode ?? state.target ?? temperature) === undefined ? undefined : { ...state, temperature };
  },
  // Home Assistant turns every thermostat's degrees into its own scale.
  traitsIn: ({ attributes }, unit) => ({
    climate: {
      unit: unit === "°F" ? "°F" : "°C",
      min: numberOf(attributes.min_temp),
      max: numberOf(attributes.max_temp),
      step: numberOf(attributes.target_temp_step),
      modes: listOf(attributes.hvac_modes).flatMap((mode) => modeOf(mode) ?? []),
    },
  }),
  callsFor({ mode, target }, shown) {
    const calls: Call[] = [];
    if (mode) calls.push({ service: "set_hvac_mode", data: { hvac_mode: mode }, isDone: (now) => now.state === mode });
    if (target !== undefined) calls.push(aimingAt(target, mode ?? shown.state, shown));
    return calls;
  },
};
