import { z } from "zod";

export const consoleSchema = z.strictObject({});
