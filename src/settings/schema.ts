import { z } from "zod";
import { ownCommandSettings } from "../actions/own-commands.ts";
import { generalSettings } from "../base/settings-fields.ts";
import { hardwareSettings } from "../hardware/settings.ts";
import { hearingSettings } from "../hearing/settings.ts";
import { wakeSettings } from "../hearing/wake/settings.ts";
import { integrationSettings } from "../integrations/settings.ts";
import { listSettings } from "../lists/settings.ts";
import { llmSettings } from "../llm/settings.ts";
import { mcpSettings } from "../mcp/settings.ts";
import { understandingSettings } from "../understanding/settings.ts";
import { voiceSettings } from "../voice/settings.ts";
import { weatherSettings } from "../weather/settings.ts";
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
  ...listSettings,
  ...llmSettings,
  ...weatherSettings,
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
