import { z } from "zod";
import { topicName } from "../broker.ts";
import { defineProtocol, deviceSettings, SWITCHED_KINDS } from "../protocol.ts";
import { adaptZigbee } from "../zigbee/adapter.ts";
import { bridgeOn } from "../zigbee/bridge.ts";

/** A device or a group of Zigbee2MQTT. */
export const zigbee2mqtt = defineProtocol({
  kinds: [...SWITCHED_KINDS, "cover", "valve", "lock", "thermostat", "sensor"],
  needsBroker: true,
  schema: deviceSettings(z.literal("zigbee2mqtt"), {
    friendly_name: topicName.describe("The name of the device or group in Zigbee2MQTT"),
    endpoint: z.string().min(1).max(50).optional().describe("Which output, such as l1 or left, if it has several"),
    property: z
      .string()
      .min(1)
      .max(100)
      .optional()
      .meta({
        description: "Which of a sensor's readings, such as humidity; by default its main one",
        forKinds: ["sensor"],
      }),
    base_topic: topicName.default("zigbee2mqtt").describe("Zigbee2MQTT's base topic"),
  }),
  adapt: (device, wiring) => adaptZigbee(device, bridgeOn(wiring.broker, device.base_topic), wiring),
});
