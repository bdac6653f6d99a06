/** The catalogue for those outside: as tools for a language model, and as a page. */
import { z } from "zod";
import type { Tool } from "../llm/language-model.ts";
import type { Catalogue, Entry } from "./catalogue.ts";

type Schema = z.core.JSONSchema.JSONSchema;

/** An intent with no sentences is only ever a step of another. */
export const spokenEntries = ({ entries }: Catalogue): Entry[] => entries.filter(({ wording }) => wording.templates);

export function toolOf({ name, wording, schema, slots, targets, needs = [] }: Entry): Tool {
  const properties = {
    ...(targets && { targets: z.toJSONSchema(z.array(z.string()), { target: "openapi-3.0" }) }),
    ...Object.fromEntries(
      Object.entries(z.toJSONSchema(schema).properties ?? {}).filter(([slot]) => !slots[slot]?.unlisted),
    ),
  };
  const required = [...(targets ? ["targets"] : []), ...(needs.length === 1 ? needs : [])];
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
