/** The catalogue for those outside: as tools for a language model, and as a page. */
import { z } from "zod";
import type { Tool } from "../llm/language-model.ts";
import type { Catalogue, Entry } from "./catalogue.ts";

type Schema = z.core.JSONSchema.JSONSchema;

/** An intent with no sentences is only ever a step of another. */
export const spokenEntries = ({ entries }: Catalogue): Entry[] => entries.filter(({ wording }) => wording.templates);

/** For the slots whose names don't say enough. */
const HINTS: Record<string, string> = {
  targets: "Device names",
  delay_seconds: "Only to do it later",
  for_seconds: "Only to reverse it after this long",
  time: "HH:MM, on the 24-hour clock",
  either_half: "Only if morning or evening is unknown",
};

/** Zod bounds every integer by the largest that JavaScript has, which costs a model many tokens and tells it nothing. */
function withoutIdleBounds({ jsonSchema }: { jsonSchema: Schema }): void {
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
}

export function toolOf({ name, wording, schema, slots, targets, needs = [] }: Entry): Tool {
  const plain = {
    ...(targets && { targets: z.toJSONSchema(z.array(z.string()), { target: "openapi-3.0" }) }),
    ...z.toJSONSchema(schema, { override: withoutIdleBounds }).properties,
  };
  const properties = Object.fromEntries(
    Object.entries(plain)
      .filter(([slot]) => !slots[slot]?.unlisted)
      .map(([slot, type]) => [slot, { ...(HINTS[slot] && { description: HINTS[slot] }), ...(type as Schema) }]),
  );
  const required = [...(targets && !targets.optional ? ["targets"] : []), ...(needs.length === 1 ? needs : [])];
  const parameters: Schema = { type: "object", properties, required, additionalProperties: false };
  return { type: "function", function: { name, description: wording.does, parameters } };
}

/** A table for each skill. */
export function referenceOf(catalogue: Catalogue): string {
  const row = ({ name, wording, slots, targets }: Entry): string => {
    const code = (words: string[]): string => words.map((word) => `\`${word}\``).join(", ");
    const needs = targets && (targets.needs ? code([targets.needs].flat()) : "any");
    return `| ${[code([name]), wording.does, needs, code(Object.keys(slots))].join(" | ")} |`;
  };
  const head = ["| Intent | Does | Its devices need | Slots |", "| --- | --- | --- | --- |"];
  return [...Map.groupBy(catalogue.entries, ({ skillName }) => skillName)]
    .map(([skill, entries]) => [`### ${skill}`, "", ...head, ...entries.map(row)].join("\n"))
    .join("\n\n");
}
