/** A setting as the text in its field, both ways. */
import { type FormSchema, variantsOf } from "../../settings/form-schema.ts";
import { isTable } from "../../settings/tree.ts";

export const PAIR_NOTE = "To pass on another value than the words, write: low => 1";

/** A number, true or false, or else text. Quotes make text of anything. */
function parseOut(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" ? text : value;
  } catch {
    return text;
  }
}

/** A list has one entry a line. A number that is mistyped stays text, for the schema to refuse. */
export function parse(schema: FormSchema, text: string): unknown {
  if (text.trim() === "") return undefined;
  const { items } = schema;
  if (items) return text.split("\n").flatMap((line) => parse(items, line) ?? []);
  const variants = variantsOf(schema);
  const arrow = variants.some(({ properties }) => properties?.out) ? text.indexOf("=>") : -1;
  if (arrow >= 0) return { in: text.slice(0, arrow).trim(), out: parseOut(text.slice(arrow + 2).trim()) };
  const isNumeric = variants.flatMap(({ type }) => type).some((type) => type === "integer" || type === "number");
  return isNumeric && Number.isFinite(Number(text)) ? Number(text) : text;
}

export function format(value: unknown): string {
  if (Array.isArray(value)) return value.map(format).join("\n");
  if (!isTable(value)) return String(value ?? "");
  const plain = String(value.out).replaceAll("\n", " ").trim();
  return `${value.in} => ${parseOut(plain) === value.out ? plain : JSON.stringify(value.out)}`;
}
