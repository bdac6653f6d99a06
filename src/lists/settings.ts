import { z } from "zod";
import { label } from "../base/settings-fields.ts";

export const LIST_LIMITS = { lists: 100, items: 500, characters: 200 } as const;

export const listSettings = {
  lists: z
    .array(z.strictObject({ name: label.describe("What you call the list") }))
    .max(LIST_LIMITS.lists)
    .default([])
    .describe("Lists that always exist, beside Shopping and To-do"),
};
export type ListSettings = z.infer<z.ZodObject<typeof listSettings>>;
