import { z } from "zod";
import { DEVICE_KINDS } from "../devices/device.ts";
import { label } from "./fields.ts";

export const deviceSchema = z.strictObject({
  name: label,
  aliases: z.array(label).max(50).default([]),
  kind: z.enum(DEVICE_KINDS).default("light"),
  room: label.optional(),
  floor: label.optional(),
  via: z.literal("virtual").default("virtual"),
});
export const mqttSchema = z.strictObject({});
export const homeAssistantSchema = z.strictObject({});
