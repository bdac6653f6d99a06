import type { Problem } from "../base/settings-fields.ts";
import type { Protocol } from "./protocol.ts";
import { PROTOCOLS } from "./protocols/index.ts";
import type { DeviceSettings, IntegrationSettings } from "./settings.ts";

/** Names that differ only in case, spaces or punctuation sound the same. */
export const spokenKey = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, "");

export function protocolOf({ via }: DeviceSettings): Protocol {
  return PROTOCOLS.find(({ schema }) => schema.shape.via.safeParse(via).success) as Protocol;
}

/** What the schema can't see, because it lies between keys. */
export function checkDevices({ devices, mqtt, home_assistant }: IntegrationSettings): Problem[] {
  const problems: Problem[] = [];
  const names = new Map<string, string>();
  devices.forEach((device, index) => {
    const report = (key: string, message: string): void =>
      void problems.push({ path: ["devices", index, key], message });
    const key = spokenKey(device.name);
    const twin = names.get(key);
    if (key === "") report("name", "needs a letter or a digit, so that it can be said");
    else if (twin === undefined) names.set(key, device.name);
    else
      report(
        "name",
        `another device is already called "${twin}"; rename one, and give both the same alias if you like`,
      );
    if (protocolOf(device).needsBroker && !mqtt.url)
      report("via", `"${device.via}" needs a broker: set url under [mqtt]`);
  });
  if (mqtt.password !== undefined && mqtt.username === undefined) {
    problems.push({ path: ["mqtt", "password"], message: "needs a username as well" });
  }
  if (home_assistant.url && !home_assistant.token) {
    problems.push({
      path: ["home_assistant", "url"],
      message: "needs a token as well: make a long-lived one under your Home Assistant profile, Security",
    });
  }
  if (home_assistant.token && !home_assistant.url) {
    problems.push({ path: ["home_assistant", "token"], message: "needs Home Assistant's url as well" });
  }
  return problems;
}
