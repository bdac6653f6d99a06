import { z } from "zod";

export const voiceSchema = z.strictObject({});
