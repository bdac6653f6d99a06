import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { z } from "zod";
import type { Slots } from "../../machines/decision.ts";
import type { Driver } from "../../machines/link.ts";
import type { Status } from "../../machines/status.ts";
import { version } from "../../package.json";
import type { Paths } from "../base/paths.ts";
import { savedFile } from "../base/saved-file.ts";
import { withinRate } from "../base/within-rate.ts";
import { keepConnected } from "./connection.ts";
import { type MqttLine, mqttSession } from "./mqtt-session.ts";
import type { IntegrationSettings } from "./settings.ts";

/** Home Assistant refuses a longer state. */
const MAX_STATE_CHARACTERS = 255;
const MAX_COMMAND_BYTES = 1000;
/** A runaway automation must not keep Pika talking, or wear out the card with saved volumes. */
const COMMANDS_A_MINUTE: Record<string, number> = {
  say: 12,
  "volume/set": 60,
  "muted/set": 60,
  "microphone_muted/set": 60,
};

async function savedIdentity(paths: Paths): Promise<string> {
  const file = savedFile(join(paths.home, "identity.json"), 1, z.object({ id: z.string().regex(/^[\w-]+$/) }));
  const saved = await file.read();
  if (saved) return saved.id;
  const id = randomUUID().replaceAll("-", "").slice(0, 12);
  await file.write({ id });
  return id;
}

/** One message for each entity: the single message for a whole device needs Home Assistant 2024.11. */
function announcements(
  { name, room, mqtt }: IntegrationSettings,
  id: string,
  handsFree: boolean,
): [topic: string, payload: string][] {
  const base = `pika/${id}`;
  const entity = (platform: string, key: string, fields: object): [string, string] => [
    `${mqtt.discovery_prefix}/${platform}/pika_${id}/${key}/config`,
    JSON.stringify({
      ...fields,
      unique_id: `pika_${id}_${key}`,
      availability_topic: `${base}/availability`,
      device: { identifiers: [`pika_${id}`], name, model: "Pika", sw_version: version, suggested_area: room },
      origin: { name: "Pika", sw_version: version },
    }),
  ];
  const settable = (key: string): object => ({ state_topic: `${base}/${key}`, command_topic: `${base}/${key}/set` });
  return [
    entity("sensor", "state", { name: "State", icon: "mdi:microphone", state_topic: `${base}/state` }),
    entity("sensor", "last_command", { name: "Last command", icon: "mdi:text", state_topic: `${base}/last_command` }),
    entity("number", "volume", { name: "Volume", min: 0, max: 100, unit_of_measurement: "%", ...settable("volume") }),
    // As configuration, it is left out when Assist or Pika switches a whole room.
    entity("switch", "muted", { name: "Muted", entity_category: "config", ...settable("muted") }),
    ...(handsFree
      ? [
          entity("switch", "microphone_muted", {
            name: "Microphone muted",
            entity_category: "config",
            ...settable("microphone_muted"),
          }),
        ]
      : []),
    entity("notify", "say", { name: "Say", command_topic: `${base}/say` }),
  ];
}

/** Only commands are told: a question for the bigger model is nobody else's business. */
function valuesOf({ state, decision, volume, muted }: Status): Record<string, string | undefined> {
  const command = decision?.route === "act" ? [...decision.text].slice(0, MAX_STATE_CHARACTERS).join("") : undefined;
  return { state: state.toLowerCase(), last_command: command, volume: String(volume), muted: muted ? "ON" : "OFF" };
}

/** Announces this Pika to Home Assistant, on a connection of its own so that the broker's last will speaks for it alone. */
export function announcingDriver({
  settings,
  paths,
  handsFree = false,
}: {
  settings: IntegrationSettings;
  paths: Paths;
  handsFree?: boolean;
}): Driver {
  return async ({ signal, send, watch, ready }) => {
    const { url, discovery, discovery_prefix } = settings.mqtt;
    if (url === undefined || !discovery) return ready();
    const id = settings.mqtt.id ?? (await savedIdentity(paths));
    const base = `pika/${id}`;
    const birthTopic = `${discovery_prefix}/status`;
    const will = { topic: `${base}/availability`, payload: "offline" };
    const values = new Map<string, string>();
    const gates = new Map(Object.entries(COMMANDS_A_MINUTE).map(([command, most]) => [command, withinRate(most)]));
    let line: MqttLine | undefined;

    const publish = (key: string, value: string): void => line?.send(`${base}/${key}`, value, { retain: true });

    const order = (intent: string, slots: Slots = {}): void =>
      send({ type: "delayed.due", actions: [{ intent, targets: [], slots }] });

    function announce(): void {
      for (const [topic, payload] of announcements(settings, id, handsFree))
        line?.send(topic, payload, { retain: true });
      for (const [key, value] of values) publish(key, value);
      publish("availability", "online");
    }

    function obey(command: string, text: string): void {
      if (command === "say") send({ type: "notice.posted", text });
      else if (command === "muted/set" && /^(on|off)$/i.test(text)) {
        order(text.toUpperCase() === "ON" ? "mute" : "unmute");
      } else if (command === "microphone_muted/set" && /^(on|off)$/i.test(text)) {
        order(text.toUpperCase() === "ON" ? "mute_microphone" : "unmute_microphone");
      } else if (command === "volume/set" && /^\d+(\.\d+)?$/.test(text) && Number(text) <= 100) {
        order("set_volume", { percent: Math.round(Number(text)), muted: "keep" });
      }
    }

    function onMessage(topic: string, payload: Buffer, retained: boolean): void {
      // A retained command would be obeyed again at every connection.
      if (retained || payload.length > MAX_COMMAND_BYTES) return;
      const text = payload
        .toString()
        .replace(/[\s\p{Cc}]+/gu, " ")
        .trim();
      const command = topic.slice(base.length + 1);
      if (topic === birthTopic) {
        if (text === "online") announce();
      } else if (topic === will.topic) {
        // The broker may give up on an earlier connection only after this one was made.
        if (text === will.payload) publish("availability", "online");
      } else if (text && gates.get(command)?.()) obey(command, text);
    }

    watch((status) => {
      const microphone_muted = handsFree ? (status.microphoneMuted ? "ON" : "OFF") : undefined;
      for (const [key, value] of Object.entries({ ...valuesOf(status), microphone_muted })) {
        if (value === undefined || value === values.get(key)) continue;
        values.set(key, value);
        publish(key, value);
      }
    });

    const topics = [birthTopic, will.topic, ...Object.keys(COMMANDS_A_MINUTE).map((command) => `${base}/${command}`)];
    const connection = keepConnected<void>((up) => {
      const onUp = (opened: MqttLine): void => {
        line = opened;
        announce();
        up();
      };
      return mqttSession({ ...settings.mqtt, url }, { topics, will, onMessage, onUp }, signal);
    });
    // The home tells of a dead broker; telling it twice would help nobody.
    ready();
    await connection.run(signal, () => {});
  };
}
