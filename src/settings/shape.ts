import { z } from "zod";
import type { FormSchema } from "./form-schema.ts";
import { settingsSchema } from "./schema.ts";

let shape: FormSchema | undefined;

/** The settings as a JSON Schema, for code that walks over every key. */
export function settingsShape(): FormSchema {
  shape ??= z.toJSONSchema(settingsSchema, { io: "input", unrepresentable: "any" }) as FormSchema;
  return shape;
}
