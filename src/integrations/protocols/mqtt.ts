import { z } from "zod";
import { offline } from "../../home/failures.ts";
import { topicName } from "../broker.ts";
import { onOrOff, valueIn } from "../json.ts";
import { toPercent, toScale } from "../levels.ts";
import { defineProtocol, deviceSettings, fieldPath, SWITCHED_KINDS, switchedWith } from "../protocol.ts";

const payload = z.string().max(10_000);

/** Anything that listens on a topic: ESPHome, Node-RED, a sketch of your own. */
export const mqtt = defineProtocol({
  kinds: SWITCHED_KINDS,
  needsBroker: true,
  schema: deviceSettings(z.literal("mqtt"), {
    command_topic: topicName.describe("Where commands go"),
    payload_on: payload.default("ON").describe("The message that switches it on"),
    payload_off: payload.default("OFF").describe("The message that switches it off"),
    state_topic: topicName.optional().describe("Where it reports those messages, or on/off, true/false or 1/0"),
    state_field: fieldPath.describe("Where the state is, if reports are JSON, such as state or relay.on"),
    percent_topic: topicName.optional().describe("Where brightness or speed goes, as a number"),
    percent_state_topic: topicName.optional().describe("Where it reports that number"),
    percent_max: z.int().min(1).max(65_535).default(100).describe("The number that means 100%"),
    availability_topic: topicName.optional().describe('Where it says "online" or "offline"'),
  })
    // The broker hands Pika its own command, which would pass for the device's word.
    .refine(({ state_topic, command_topic }) => state_topic !== command_topic, {
      path: ["state_topic"],
      error: "must differ from command_topic; leave it out if the device reports nothing",
    })
    .refine(({ percent_state_topic: state, percent_topic }) => state === undefined || state !== percent_topic, {
      path: ["percent_state_topic"],
      error: "must differ from percent_topic",
    }),

  capabilities: ({ percent_topic }) => switchedWith({ level: percent_topic }),
  limits: "Only a device with a percent_topic can be dimmed, and none has colors.",

  adapt(device, { broker, known, report }) {
    const { state_topic, percent_topic, percent_state_topic, percent_max, availability_topic } = device;
    let availability: string | undefined;
    let heardPercent: number | undefined;
    const percentIn = (text: string): number | undefined => toPercent(Number(text), percent_max);

    function switchIn(text: string): boolean | undefined {
      const value = valueIn(text, device.state_field);
      if (value === device.payload_on || value === device.payload_off) return value === device.payload_on;
      return onOrOff(value);
    }

    if (state_topic) {
      broker.listen(state_topic, ({ text }) => {
        const on = switchIn(text);
        if (on !== undefined) report({ on, percent: heardPercent ?? known()?.percent });
      });
    }
    if (percent_state_topic) {
      broker.listen(percent_state_topic, ({ text }) => {
        heardPercent = percentIn(text) ?? heardPercent;
        const state = known();
        if (state) report({ ...state, percent: heardPercent });
      });
    }
    if (availability_topic) {
      broker.listen(availability_topic, ({ text }) => {
        availability = text.trim().toLowerCase();
      });
    }
    broker.onLost(() => {
      availability = undefined;
    });

    async function reach(signal: AbortSignal): Promise<undefined> {
      await broker.reach(signal);
      if (availability === "offline") throw offline(`It last said so on ${availability_topic}.`);
    }

    return {
      read: reach,
      async set(change, signal) {
        await reach(signal);
        const { on, percent } = change;
        const send: [string, string][] = [[device.command_topic, on ? device.payload_on : device.payload_off]];
        const awaited = new Map<string, (text: string) => boolean>();
        // Some devices report only changes. Their silence is believed only while they say that they are online.
        const trusted = availability === "online";
        if (state_topic && !(trusted && known()?.on === on)) awaited.set(state_topic, (text) => switchIn(text) === on);
        if (percent && percent_topic) {
          const level = String(toScale(percent, percent_max));
          send.push([percent_topic, level]);
          const isAsked = (heard: number | undefined): boolean =>
            Math.abs((heard ?? -9) - (percentIn(level) ?? 0)) <= 1;
          if (percent_state_topic && !(trusted && isAsked(heardPercent))) {
            awaited.set(percent_state_topic, (text) => isAsked(percentIn(text)));
          }
        }
        if (awaited.size === 0) {
          for (const [topic, message] of send) await broker.publish(topic, message, signal);
          return undefined;
        }
        const answered = (topic: string, { text }: { text: string }): boolean => {
          if (awaited.get(topic)?.(text)) awaited.delete(topic);
          return awaited.size === 0;
        };
        const hint = `Nothing came on ${[...awaited.keys()].join(" or ")} to confirm it. Check that it has power.`;
        await broker.ask({ send, topics: [...awaited.keys()], answered, hint }, signal);
        return undefined;
      },
    };
  },
});
