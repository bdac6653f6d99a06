import { z } from "zod";

export const understandingSchema = z.strictObject({});
