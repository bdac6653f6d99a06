import type { Action } from "../../machines/decision.ts";
import type { DeviceChange } from "../home/device.ts";
import { action } from "./skill.ts";

/** The action that makes `change`: the intent that says just that, as it words its question best, or else `set_state`. */
export function actionFor(change: DeviceChange, targets: string[]): Action {
  const { on, locked, position } = Object.keys(change).length === 1 ? change : {};
  if (on !== undefined) return action(on ? "turn_on" : "turn_off", {}, targets);
  if (locked !== undefined) return action(locked ? "lock" : "unlock", {}, targets);
  if (position === 0 || position === 100) return action(position ? "open" : "close", {}, targets);
  if (Number.isInteger(position)) return action("set_position", { percent: position }, targets);
  return action("set_state", change, targets);
}
