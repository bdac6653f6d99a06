import { z } from "zod";

export const hearingSchema = z.strictObject({});
