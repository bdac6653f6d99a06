import { z } from "zod";
import { updateSchema, wifiSchema } from "./appliance.ts";
import { askSchema } from "./ask.ts";
import { commandSchema, lessonSchema } from "./commands.ts";
import { consoleSchema } from "./console.ts";
import { deviceSchema, homeAssistantSchema, mqttSchema } from "./devices.ts";
import { label } from "./fields.ts";
import { audioSchema, displaySchema, gpioSchema } from "./hardware.ts";
import { hearingSchema } from "./hearing.ts";
import { timeoutsSchema } from "./timeouts.ts";
import { understandingSchema } from "./understanding.ts";
import { voiceSchema } from "./voice.ts";

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}

/**
 * The one schema behind validation, the console's forms and the reference page.
 * A key marked `secret` is never shown or logged; one marked `fileOnly` can't be set from the console.
 */
export const settingsSchema = z.strictObject({
  version: z.literal(1).default(1).describe("The format of this file"),
  name: label.default("Pika").describe("What this Pika is called in Home Assistant and the console"),
  room: label.optional().describe('The room that Pika stands in, which "the lights" and "in here" mean'),
  time_zone: z
    .string()
    .max(100)
    .refine(isTimeZone, "must be a time zone such as Europe/Berlin")
    .optional()
    .describe("The time zone of the clock and alarms, such as Europe/Berlin; by default the system's"),
  clock: z.enum(["12h", "24h"]).default("12h").describe("How times are shown and said"),
  devices: z.array(deviceSchema).max(5000).default([]).describe("Lights, switches and fans"),
  commands: z.array(commandSchema).max(500).default([]).describe("Your own commands"),
  lessons: z.array(lessonSchema).max(2000).default([]).describe("Sentences that you have taught Pika"),
  ask: askSchema.prefault({}).describe("The bigger model that answers questions"),
  hearing: hearingSchema.prefault({}).describe("Speech to text"),
  understanding: understandingSchema.prefault({}).describe("Text to commands"),
  voice: voiceSchema.prefault({}).describe("Spoken replies"),
  timeouts: timeoutsSchema.prefault({}).describe("When Pika gives up on a stage and shows a fault"),
  gpio: gpioSchema.prefault({}).describe("The button, the status LED and the GPIO back end"),
  display: displaySchema.prefault({}).describe("The OLED"),
  audio: audioSchema.prefault({}).describe("The microphone and the speaker"),
  mqtt: mqttSchema.prefault({}).describe("The MQTT broker"),
  home_assistant: homeAssistantSchema.prefault({}).describe("Devices imported from Home Assistant"),
  console: consoleSchema.prefault({}).describe("The console in the browser"),
  update: updateSchema.prefault({}).describe("Updates over the air"),
  wifi: wifiSchema.prefault({}).describe("Wi-Fi, on the SD card image"),
});

export type Settings = z.infer<typeof settingsSchema>;
