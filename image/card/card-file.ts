import { parseSettings } from "../../src/settings/load.ts";
import { starterSettings } from "../../src/settings/starter.ts";

export interface UpdateChannel {
  url?: string;
  publicKeys: string[];
}

const INTRODUCTION = `# You can edit this file on any computer. Pika reads it each time that it starts.
#
# This file and the console (http://pika.local) change the same settings, and the latest change to each setting wins.
# Pika takes over what you CHANGED here since its last start, and leaves the rest as the console saved it.
# Pika never writes to this file, so what you set in the console does not show up here.
#
# If this file has a mistake, the screen shows its line, and Pika runs with the last good settings.
`;

const WIFI = `# Wi-Fi, unless you set it in Raspberry Pi Imager. The radio stays off without a country.
# [wifi]
# ssid = "My Network"
# password = "my password"
# country = "US"
`;

function updateSection({ url, publicKeys }: UpdateChannel): string {
  const setting = (key: string, value: unknown, example: string): string =>
    value === undefined ? `# ${key} = ${example}` : `${key} = ${JSON.stringify(value)}`;
  return `# Updates over the air. With no public key they are off.
[update]
${setting("url", url, '"https://example.com/pika"')}
${setting("public_keys", publicKeys.length > 0 ? publicKeys : undefined, '["ed25519:..."]')}
# automatic = "notify"
`;
}

/** The boot partition's pika.toml, with the line ends that every Windows editor shows properly. */
export function cardFile(channel: UpdateChannel): string {
  const text = [INTRODUCTION, starterSettings(), WIFI, updateSection(channel)].join("\n").replaceAll("\n", "\r\n");
  parseSettings(text, "pika.toml");
  return text;
}
