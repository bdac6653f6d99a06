import { z } from "zod";

export const askSchema = z.strictObject({});
