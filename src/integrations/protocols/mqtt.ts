import { type DeviceState, KINDS } from "../../home/capabilities.ts";
import { checkClimate } from "../../home/climate.ts";
import type { Climate } from "../../home/device.ts";
import { offline } from "../../home/failures.ts";
import type { Message } from "../broker.ts";
import { valueIn } from "../json.ts";
import { DIALECTS, type News, numberIn } from "../mqtt/dialects.ts";
import { type MqttDevice, mqttDeviceSchema } from "../mqtt/settings.ts";
import { defineProtocol } from "../protocol.ts";

type Kind = keyof typeof DIALECTS;

function climateIn({
  kind,
  unit,
  min_target: min,
  max_target: max,
  modes,
  command_topic,
}: MqttDevice): Partial<Climate> | undefined {
  if (kind !== "thermostat") return undefined;
  return { unit: unit?.endsWith("F") ? "°F" : "°C", min, max, modes: command_topic ? modes : [] };
}

/** Anything that listens or reports on a topic: ESPHome, Node-RED, a sketch of your own. */
export const mqtt = defineProtocol({
  kinds: Object.keys(DIALECTS) as Kind[],
  needsBroker: true,
  schema: mqttDeviceSchema,
  capabilities: ({ kind, percent_topic }) =>
    KINDS[kind].filter((it) => it !== "color" && (it !== "level" || percent_topic)),
  limits: "Only a device with a percent_topic can be dimmed, and none has colors.",

  adapt(device, { broker, known, report, offer }) {
    const { state_topic, availability_topic } = device;
    const dialect = DIALECTS[device.kind as Kind](device);
    const climate = climateIn(device);
    if (climate) offer(undefined, climate);
    let availability: string | undefined;
    /** Only what the device itself has said. */
    let heard: News = {};

    function newsIn(topic: string, { text }: Message): News | undefined {
      const [value, number] = [topic === state_topic ? valueIn(text, device.state_field) : undefined, numberIn(text)];
      const fromNumber = number === undefined ? undefined : dialect.numbers?.find(([it]) => it === topic)?.[1](number);
      return fromNumber ?? (value ? dialect.stateIn?.(value) : undefined);
    }

    function reportHeard(): void {
      if (Object.keys(heard).length === 0) return;
      const { moving: _m, fault: _f, ...state } = { ...known(), ...heard };
      // A level alone does not tell whether it is on.
      const isKnown = Object.keys(state).some((field) => field !== "percent");
      if (heard.fault || availability === "offline") report(undefined);
      else if (isKnown) report(state);
    }

    for (const topic of new Set([state_topic, ...(dialect.numbers ?? []).map(([it]) => it)])) {
      if (!topic) continue;
      broker.listen(topic, (message) => {
        const news = newsIn(topic, message);
        if (!news) return;
        heard = { ...heard, fault: undefined, ...news };
        reportHeard();
      });
    }
    if (availability_topic) {
      broker.listen(availability_topic, ({ text }) => {
        availability = text.trim().toLowerCase();
        reportHeard();
      });
    }
    broker.onLost(() => {
      availability = undefined;
      heard = {};
    });

    async function reach(signal: AbortSignal): Promise<void> {
      await broker.reach(signal);
      if (availability === "offline") throw offline(`It last said so on ${availability_topic}.`);
    }

    function throwIfFaulty(): undefined {
      if (heard.fault) throw heard.fault();
    }

    return {
      async read(signal) {
        await reach(signal);
        // A door that was told to close is not closed until it says so.
        reportHeard();
        return throwIfFaulty();
      },
      async set(change, signal): Promise<DeviceState | undefined> {
        checkClimate({ climate }, change);
        await reach(signal);
        const orders = dialect.ordersFor(change, heard);
        const send = orders.flatMap(({ topic, payload }): [string, string][] => (topic ? [[topic, payload]] : []));
        // Some devices report only changes. Their silence is believed only while they say that they are online.
        const isTrusted = availability === "online" && !heard.fault;
        let awaited = orders.filter(
          ({ reportedOn, isDone }) => reportedOn?.some(Boolean) && !(isTrusted && isDone?.(heard)),
        );
        if (awaited.length === 0) {
          for (const [topic, payload] of send) await broker.publish(topic, payload, signal);
          return undefined;
        }
        const topics = awaited.flatMap(({ reportedOn = [] }) => reportedOn.flatMap((topic) => topic ?? []));
        const answered = (topic: string, message: Message): boolean => {
          const news = newsIn(topic, message);
          if (news) awaited = awaited.filter(({ isDone }) => !isDone?.(news));
          return awaited.length === 0 || news?.fault !== undefined;
        };
        const hint = `Nothing came on ${topics.join(" or ")} to confirm it. Check that it has power.`;
        await broker.ask({ send, topics, answered, hint }, signal).finally(throwIfFaulty);
        return { target: device.target_state_topic ? heard.target : undefined, activity: heard.activity };
      },
    };
  },
});
