import type { DeviceState } from "./capabilities.ts";

const SENSOR_WORDS: { classes: string[]; words: [on: string, off: string] }[] = [
  { classes: ["door", "garage_door", "opening", "window"], words: ["open", "closed"] },
  { classes: ["moisture"], words: ["wet", "dry"] },
];

/**
 * A state at a glance, for the console, the simulator and the doctor; spoken replies come from the skills.
 * A field that is not named here shows as its value. The page's bundle holds this file, so it imports only types.
 */
export function summaryOf(state: DeviceState, deviceClass = ""): string {
  const { on, percent, color, kelvin, position, locked, target, temperature, volume, muted, value, unit, ...plain } =
    state;
  const [yes, no] = SENSOR_WORDS.find(({ classes }) => classes.includes(deviceClass))?.words ?? ["on", "off"];
  if (on === false && value === undefined) return no;
  const parts = [
    on && yes,
    ...Object.values(plain),
    percent && percent < 100 && `${percent}%`,
    color ?? (kelvin && `${kelvin} K`),
    position !== undefined && ({ 0: "closed", 100: "open" }[position] ?? `${position}% open`),
    locked !== undefined && (locked ? "locked" : "unlocked"),
    target !== undefined && `set to ${target}°`,
    temperature !== undefined && `now ${temperature}°`,
    muted ? "muted" : volume !== undefined && `volume ${volume}%`,
    value !== undefined && `${value} ${unit ?? ""}`.trim(),
  ];
  return parts.filter(Boolean).join(", ") || "ready";
}
