import { z } from "zod";
import type { SettingsWith } from "../base/settings-fields.ts";

const schema = z.strictObject({
  classifier: z
    .enum(["cascade", "local_llm", "server"])
    .default("cascade")
    .describe(
      'Who tells commands from questions: "cascade" (templates, then the small model), "local_llm", or "server", ' +
        "which sends each sentence and your device names to the [ask] server",
    ),
  llm_in_doubt: z
    .boolean()
    .default(true)
    .describe("In the cascade, let the local LLM, if there is one, judge a doubtful command before Pika asks back"),
  llm_timeout_seconds: z
    .number()
    .min(1)
    .max(120)
    .default(15)
    .describe("How long an LLM may take over one sentence before the small model's decision stands"),
});

export const understandingSettings = {
  understanding: schema.prefault({}).describe("Text to commands"),
};
export type UnderstandingSettings = SettingsWith<typeof understandingSettings>;
