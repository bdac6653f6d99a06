import { z } from "zod";
import type { SlotType } from "./slot-type.ts";

/** One of the names of a table of patterns in the pack: the first that the sentence holds. */
export const oneOf = <const Names extends readonly [string, ...string[]]>(
  names: Names,
  key: string,
): SlotType<Names[number]> => ({
  schema: z.enum(names) as z.ZodType<Names[number]>,
  find: ({ language, text }) => ({ values: [language.which(text, key)] }),
});
