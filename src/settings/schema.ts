import { z } from "zod";
import { ownCommandSettings } from "../actions/own-commands.ts";
import { generalSettings, label } from "../base/settings-fields.ts";
import { hardwareSettings } from "../hardware/settings.ts";
import { hearingSettings } from "../hearing/settings.ts";
import { wakeSettings } from "../hearing/wake/settings.ts";
import { integrationSettings } from "../integrations/settings.ts";
import { llmSettings } from "../llm/settings.ts";
import { mcpSettings } from "../mcp/settings.ts";
import { understandingSettings } from "../understanding/settings.ts";
import { voiceSettings } from "../voice/settings.ts";
import { updateSchema, wifiSchema } from "./appliance.ts";
import { consoleSchema } from "./console.ts";
import { timeoutsSchema } from "./timeouts.ts";

/**
 * The one schema behind validation, the console's forms and the reference page.
 * A key marked `secret` is never shown or logged; one marked `fileOnly` can't be set from the console.
 */
export const settingsSchema = z.strictObject({
  version: z.literal(1).default(1).describe("The format of this file"),
  ...generalSettings,
  ...integrationSettings,
  ...ownCommandSettings,
  lists: z
    .array(z.strictObject({ name: label.describe("What you call the list; accepted, but not used yet") }))
    .max(100)
    .default([])
    .describe("Lists, such as for shopping. Pika accepts them, but does not use them yet"),
  ...llmSettings,
  ...mcpSettings,
  ...wakeSettings,
  ...hearingSettings,
  ...understandingSettings,
  ...voiceSettings,
  timeouts: timeoutsSchema.prefault({}).describe("When Pika gives up on a stage and shows a fault"),
  ...hardwareSettings,
  console: consoleSchema.prefault({}).describe("The console in the browser"),
  update: updateSchema.prefault({}).describe("Updates over the air"),
  wifi: wifiSchema.prefault({}).describe("Wi-Fi, on the SD card image"),
});

export type Settings = z.infer<typeof settingsSchema>;
