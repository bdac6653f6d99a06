import { z } from "zod";
import type { SettingsWith } from "../base/settings-fields.ts";
import { httpUrl, label } from "../base/settings-fields.ts";
import { COLORS } from "../home/colors.ts";

const template = z.string().trim().min(1).max(2000);

const sceneStep = z.strictObject({
  device: label.describe("The device's name"),
  on: z.boolean().default(true).describe("Whether to switch it on or off"),
  percent: z.int().min(1).max(100).optional().describe("Brightness or speed"),
  color: z.enum(Object.keys(COLORS)).optional().describe("Colour"),
  kelvin: z.int().min(1000).max(10_000).optional().describe("Warmth of white"),
});

export const commandSchema = z.strictObject({
  name: label.describe("The command's name"),
  sentences: z.array(template).min(1).max(200).describe("What to say, in hassil's template syntax"),
  lists: z
    .record(z.string().regex(/^\w{1,50}$/), z.array(template).min(1).max(2000))
    .default({})
    .describe("The entries of each {list} in the sentences"),
  rules: z
    .record(z.string().regex(/^\w{1,50}$/), template)
    .default({})
    .describe("Named pieces that the sentences use as <rule>"),
  say: z.string().max(1000).optional().describe("The reply; {list} stands for what was said"),
  set: z.array(sceneStep).max(200).default([]).describe("Devices to set, as a scene"),
  http: z
    .strictObject({
      url: httpUrl.describe("The address to call; {list} values are percent-encoded"),
      method: z.enum(["GET", "POST", "PUT"]).default("GET").describe("POST and PUT send the slots as JSON"),
      token: z.string().max(4096).optional().meta({ description: "A bearer token", secret: true }),
    })
    .optional()
    .describe("A URL to call"),
  mqtt: z
    .strictObject({
      topic: z.string().min(1).max(500).describe("The topic; a {list} value stays within one level"),
      payload: z.string().max(10_000).optional().describe("The message; by default the slots as JSON"),
    })
    .optional()
    .describe("An MQTT message to publish"),
  run: z
    .array(z.string().max(4096))
    .min(1)
    .max(100)
    .optional()
    .meta({ description: "A program and its arguments, run with no shell", fileOnly: true }),
});
export type CommandSettings = z.infer<typeof commandSchema>;

export const lessonSchema = z.strictObject({
  sentence: z.string().trim().min(1).max(500).describe("What Pika hears"),
  means: z.string().trim().min(1).max(500).describe("A sentence that Pika already understands"),
});
export type Lesson = z.infer<typeof lessonSchema>;

export const ownCommandSettings = {
  commands: z.array(commandSchema).max(500).default([]).describe("Your own commands"),
  lessons: z.array(lessonSchema).max(2000).default([]).describe("Sentences that you have taught Pika"),
};
export type OwnCommandSettings = SettingsWith<typeof ownCommandSettings>;
