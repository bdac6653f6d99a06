import { z } from "zod";
import { DELAYS, type Delay } from "../../machines/delays.ts";

const seconds = (delay: Delay, what: string) =>
  z
    .number()
    .min(0.1)
    .max(3600)
    .default(DELAYS[delay] / 1000)
    .describe(`The longest that ${what} may take`);

export const timeoutsSchema = z.strictObject({
  loading_seconds: seconds("loadingTimeout", "loading the models"),
  hearing_seconds: seconds("hearingTimeout", "transcribing, after the release,"),
  understanding_seconds: seconds("understandingTimeout", "classifying a sentence"),
  acting_seconds: seconds("actingTimeout", "a command"),
  answering_seconds: seconds("answeringTimeout", "a whole answer"),
});
