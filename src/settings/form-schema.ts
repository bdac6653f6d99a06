import { isTable } from "./tree.ts";

/** The part of JSON Schema that the settings use. Browsers use this file too. */
export interface FormSchema {
  type?: string | string[];
  title?: string;
  description?: string;
  examples?: unknown[];
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  minimum?: number;
  maximum?: number;
  maxLength?: number;
  properties?: Record<string, FormSchema>;
  required?: string[];
  additionalProperties?: FormSchema | boolean;
  items?: FormSchema;
  oneOf?: FormSchema[];
  anyOf?: FormSchema[];
  secret?: boolean;
  fileOnly?: boolean;
  /** The kinds of device that it is for, if not all. */
  forKinds?: string[];
}

/** Stands for a stored value that is never sent to a browser. Sent back, it keeps that value. */
export const HIDDEN = "(hidden)";

export const variantsOf = (schema: FormSchema): FormSchema[] =>
  (schema.oneOf ?? schema.anyOf)?.flatMap(variantsOf) ?? [schema];

export const isTableSchema = (schema: FormSchema): boolean => variantsOf(schema).every(({ type }) => type === "object");

export const isTableListSchema = ({ items }: FormSchema): boolean => items !== undefined && isTableSchema(items);

/** What `key` may be in any variant of `schema`, with the strictest marks among them. */
export function schemaAt(schema: FormSchema, key: string | number): FormSchema | undefined {
  const found = variantsOf(schema).flatMap(({ items, properties = {}, additionalProperties }): FormSchema | [] => {
    if (typeof key === "number") return items ?? [];
    if (Object.hasOwn(properties, key)) return properties[key] ?? [];
    return typeof additionalProperties === "object" ? additionalProperties : [];
  });
  if (found.length <= 1) return found[0];
  return { anyOf: found, secret: found.some((one) => one.secret), fileOnly: found.some((one) => one.fileOnly) };
}

/** Whether an entry of a list has a key that only the file can set, such as a command's program. */
export function isLocked(schema: FormSchema, entry: unknown): boolean {
  return isTable(entry) && Object.keys(entry).some((key) => schemaAt(schema, key)?.fileOnly);
}
