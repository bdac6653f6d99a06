import { z } from "zod";

/** The name of a device, room or command. */
export const label = z.string().trim().min(1).max(100);

export const httpUrl = z
  .string()
  .max(2000)
  .refine((url) => /^https?:\/\//i.test(url) && URL.canParse(url), "must be an address such as http://host:port/path");
