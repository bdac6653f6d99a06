import type { Action } from "../../machines/decision.ts";
import type { DeviceChange } from "../home/device.ts";
import { action } from "./skill.ts";

/** The action that makes `change`: the intent that says just that, as it words its question best, or else `set_state`. */
export function actionFor(change: DeviceChange, targets: string[]): Action {
  const { on } = change;
  if (Object.keys(change).length === 1 && on !== undefined) return action(on ? "turn_on" : "turn_off", {}, targets);
  return action("set_state", change, targets);
}
