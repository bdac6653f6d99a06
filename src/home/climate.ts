import { CAPABILITIES, type DeviceChange, type DeviceState } from "./capabilities.ts";
import { climateOf, type DeviceInfo } from "./device.ts";
import { DeviceFailure, unable } from "./failures.ts";

/** Another program's word for a thermostat's mode, if it is one of Pika's. */
export const modeOf = (word: unknown): DeviceState["mode"] => CAPABILITIES.climate.sets.mode.safeParse(word).data;

/** Refuses a mode or a target that the thermostat has said it does not take. */
export function checkClimate({ climate }: Pick<DeviceInfo, "climate">, { mode, target }: DeviceChange): void {
  if (!climate) return;
  const { min, max, unit, modes } = climateOf({ climate });
  if (mode && modes && !modes.includes(mode))
    throw unable("that_mode", `Its modes are: ${modes.join(", ") || "none"}.`);
  if (target !== undefined && (target < min || target > max)) {
    throw new DeviceFailure("device_out_of_range", undefined, "range", { min, max, unit });
  }
}
