import { z } from "zod";
import { settingsSchema } from "./schema.ts";

export type Shape = z.core.JSONSchema.JSONSchema;

let shape: Shape | undefined;

/** The settings as a JSON Schema, for code that walks over every key. */
export function settingsShape(): Shape {
  shape ??= z.toJSONSchema(settingsSchema, { io: "input", unrepresentable: "any" });
  return shape;
}

/** Each shape, and the alternatives of those that are unions. */
export const branches = (shapes: Shape[]): Shape[] =>
  shapes.flatMap((it) => [it, ...branches(it.anyOf ?? it.oneOf ?? it.allOf ?? [])]);
