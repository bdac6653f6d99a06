import { can, changeSchema, type DeviceChange, type DeviceState, stateFieldsOf } from "./capabilities.ts";
import { checkClimate } from "./climate.ts";
import type { DeviceInfo } from "./device.ts";
import { outOfRange, unable } from "./failures.ts";

/** Without its undefined fields, which would otherwise overwrite known ones. */
export const tidy = (state: DeviceChange): DeviceChange =>
  Object.fromEntries(Object.entries(state).filter(([, value]) => value !== undefined));

/** A level or a shade switches a device on, and means nothing to one that is going off. Black is shown by being off. */
function withPower(change: DeviceChange): DeviceChange {
  const { percent, color, kelvin, ...rest } = change;
  if ((percent ?? color ?? kelvin) === undefined || change.on === false) return rest;
  const level = percent === undefined ? undefined : Math.min(Math.max(Math.round(percent), 1), 100);
  return { color, kelvin, percent: level, ...rest, on: true };
}

/** What an integration is asked to do for `change`. Refuses, before anything is switched, what the device can't do. */
export function checkedChange(device: DeviceInfo, change: DeviceChange, hint?: string): DeviceChange {
  const wanted = tidy(withPower(change));
  const settable = [...stateFieldsOf(device, "sets"), ...stateFieldsOf(device, "does")];
  const lacking = Object.keys(wanted).find((field) => !settable.includes(field));
  if (lacking || Object.keys(wanted).length === 0) throw unable(lacking ?? "nothing", hint);
  if (can(device, "trigger") && !wanted.on) throw unable("off");
  checkClimate(device, wanted);
  const [issue] = changeSchema.safeParse(wanted).error?.issues ?? [];
  if (issue) throw outOfRange(`${issue.path.join()}: ${issue.message}`);
  return wanted.color === "black" ? { on: false } : wanted;
}

/** The state after `change`. A colour and a shade of white replace each other. */
export function after(
  state: DeviceState | undefined,
  { halt: _h, skip: _s, query: _q, ...change }: DeviceChange = {},
): DeviceState {
  const { color, kelvin } = (change.color ?? change.kelvin) === undefined ? (state ?? change) : change;
  return { ...state, ...tidy(change), color, kelvin };
}
