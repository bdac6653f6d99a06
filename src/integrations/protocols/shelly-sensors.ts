import type { DeviceState } from "../../home/device.ts";
import type { Fields } from "../json.ts";
import { readingIn, type SensorKeys, without } from "../status-field.ts";

/** Where the status has each class of reading, in any generation, and its unit. # stands for the channel. */
const USUAL: Record<string, [paths: string, unit?: string]> = {
  temperature: ["temperature:#.tC ext_temperature.#.tC tmp.tC", "°C"],
  humidity: ["humidity:#.rh ext_humidity.#.hum hum.value", "%"],
  illuminance: ["illuminance:#.lux lux.value", "lx"],
  power: ["switch:#.apower pm1:#.apower em1:#.act_power em:#.total_act_power meters.#.power emeters.#.power", "W"],
  battery: ["devicepower:#.battery.percent bat.value", "%"],
  moisture: ["flood:#.alarm flood"],
  smoke: ["smoke:#.alarm smoke"],
  motion: ["sensor.motion"],
};
const NO_READINGS =
  /^(sys|wifi|eth|ble|cloud|mqtt|ws|knx|update|has_update|ram_|fs_|mac|serial|cfg_|actions_|(unix|up)?time)/;

export function shellyReading(status: Fields, sensor: SensorKeys & { channel: number }): DeviceState {
  const [paths = "", unit] = Object.hasOwn(USUAL, sensor.class ?? "") ? (USUAL[sensor.class ?? ""] ?? []) : [];
  const wantsFahrenheit = sensor.unit === "°F";
  const usual = paths
    .split(" ")
    // On a relay or a dimmer, that is the heat of its own chip.
    .filter((path) => path !== "tmp.tC" || !(status.relays ?? status.rollers ?? status.lights))
    .map((path) => path.replace("#", String(sensor.channel)).replace(/tC$/, wantsFahrenheit ? "tF" : "tC"));
  return readingIn(
    without(status, NO_READINGS),
    sensor,
    usual.map((path) => [path, unit]),
  );
}
