import type { Problem } from "../base/settings-fields.ts";
import { deviceFinder } from "../home/names.ts";
import { describeDevices } from "../integrations/describe.ts";
import type { Settings } from "./schema.ts";

/** Names in an own command's scene that fit no device, or several. Those that Home Assistant will bring can't be known yet. */
export function checkScenes(settings: Settings): Problem[] {
  const find = deviceFinder(describeDevices(settings));
  return settings.commands.flatMap(({ set }, index) =>
    set.flatMap(({ device }, step) => {
      const names = find(device).map(({ name }) => `"${name}"`);
      if (names.length === 1 || (names.length === 0 && settings.home_assistant.url)) return [];
      const message = names.length ? `could be ${names.join(" or ")}` : `there is no device called "${device}"`;
      return { path: ["commands", index, "set", step, "device"], message };
    }),
  );
}
