import type { Problem } from "../base/settings-fields.ts";
import type { DeviceInfo } from "../home/device.ts";
import { changeOf, lackOf, stepFinder, type WrittenStep } from "../home/steps.ts";
import { describeDevices, stepsOf } from "../integrations/describe.ts";
import { importsDevices } from "../integrations/settings.ts";
import type { Settings } from "./schema.ts";

const PICKERS = ["device", "group", "room", "floor", "class", "kind"] as const;

/** What is wrong with a step that has found these devices, as its key and a message. */
function faultOf(step: WrittenStep, found: DeviceInfo[], mayImport: boolean): [string, string] | undefined {
  const [device, other] = found;
  if (!device) {
    if (mayImport) return undefined;
    if (step.device) return ["device", `there is no device called "${step.device}"`];
    return [PICKERS.find((key) => step[key]) ?? "device", "has no device that can be set in this way"];
  }
  if (!step.device) return undefined;
  if (other) return ["device", `could be ${found.map(({ name }) => `"${name}"`).join(" or ")}`];
  // Whether a light can be dimmed or coloured is often known only once it is asked.
  const { percent, color, kelvin, ...change } = changeOf(step);
  const lack = lackOf({ ...device, capabilities: undefined }, change);
  return lack ? [lack in step ? lack : "device", `a ${device.kind} has no "${lack}" to set`] : undefined;
}

/** Steps of scenes and own commands that fit no device. Those that will be imported, or said, can't be known yet. */
export function checkScenes(settings: Settings): Problem[] {
  const find = stepFinder(describeDevices(settings));
  const mayImport = importsDevices(settings);
  const problems: Problem[] = [];
  function check(step: WrittenStep, ...path: PropertyKey[]): void {
    const [key, message] = faultOf(step, find(step), mayImport) ?? [];
    if (key && message) problems.push({ path: [...path, key], message });
  }

  for (const [index, { set }] of settings.commands.entries()) {
    for (const [at, step] of set.entries()) {
      if (!PICKERS.some((key) => /\{\w+\}/.test(step[key] ?? ""))) check(step, "commands", index, "set", at);
    }
  }
  for (const [index, device] of settings.devices.entries()) {
    for (const [at, step] of stepsOf(device)?.entries() ?? []) {
      const path = ["devices", index, "set", at];
      if (device.kind !== "scene") problems.push({ path, message: 'needs kind = "scene"' });
      else if (find(step).some(({ steps }) => steps)) {
        problems.push({ path: [...path, "device"], message: "has steps of its own; an own command can run both" });
      } else check(step, ...path);
    }
  }
  return problems;
}
