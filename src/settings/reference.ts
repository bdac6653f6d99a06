import { type FormSchema, variantsOf } from "./form-schema.ts";
import { settingsShape } from "./shape.ts";

export interface KeyReference {
  /** Such as "[ask]" or "[[devices]]"; empty at the top of the file. */
  table: string;
  key: string;
  type: string;
  default?: unknown;
  description: string;
  /** For a device's key: the protocols that have it, unless all do. */
  via?: string[];
}

const TYPE_NAMES: Record<string, string> = { string: "text", integer: "whole number", boolean: "true or false" };

const tablesOf = (shape: FormSchema = {}): FormSchema[] => variantsOf(shape).filter((variant) => variant.properties);

function typeOf(shape: FormSchema = {}): string {
  const choices = shape.enum ?? (shape.const === undefined ? undefined : [shape.const]);
  if (choices) return choices.map((choice) => JSON.stringify(choice)).join(", ");
  if (shape.anyOf) return shape.anyOf.map(typeOf).join(" or ");
  if (shape.type === "array") return `list of ${typeOf(shape.items)}`;
  if (shape.type === "object") return "table";
  const name = [shape.type]
    .flat()
    .map((type) => TYPE_NAMES[String(type)] ?? type)
    .join(" or ");
  const isBounded = shape.minimum !== undefined && (shape.maximum ?? Infinity) < Number.MAX_SAFE_INTEGER;
  return isBounded ? `${name}, ${shape.minimum} to ${shape.maximum}` : name;
}

function keysOf(shape: FormSchema | undefined, path: string[], table: string): KeyReference[] {
  const variants = tablesOf(shape);
  const viaOf = (variant: FormSchema): string => String(variant.properties?.via?.const);
  const own = new Map<string, KeyReference & { via: string[] }>();
  const nested = new Map<string, KeyReference[]>();
  for (const variant of variants) {
    for (const [key, value] of Object.entries(variant.properties ?? {})) {
      const inner = [...path, key];
      const name = inner.join(".");
      if (tablesOf(value).length > 0) nested.set(key, keysOf(value, inner, `[${name}]`));
      else if (tablesOf(value.items).length > 0) nested.set(key, keysOf(value.items, inner, `[[${name}]]`));
      else {
        const type = typeOf(key === "via" ? { enum: variants.map(viaOf) } : value);
        const { description = "" } = value;
        const id = [key, type, description].join();
        const entry = own.get(id) ?? { table, key, type, default: value.default, description, via: [] };
        own.set(id, { ...entry, via: [...entry.via, viaOf(variant)] });
      }
    }
  }
  const keys = [...own.values()].map((it) => ({ ...it, via: it.via.length < variants.length ? it.via : undefined }));
  return [...keys, ...[...nested.values()].flat()];
}

export function allKeys(): KeyReference[] {
  return keysOf(settingsShape(), [], "");
}

/** The keys as Markdown, a table for each TOML table. */
export function keysAsMarkdown(): string {
  const cell = (text: string): string => text.replaceAll("|", "\\|").replaceAll("<", "&lt;");
  const row = ({ key, type, default: fallback, description, via }: KeyReference): string => {
    const shown = JSON.stringify(fallback) ?? "";
    const meaning = `${via ? `With ${via.join(", ")}: ` : ""}${description}`;
    return `| \`${key}\` | ${cell(type)} | ${/^(\[\]|\{\})?$/.test(shown) ? "" : `\`${shown}\``} | ${cell(meaning)} |`;
  };
  const sections = [...Map.groupBy(allKeys(), ({ table }) => table)].map(([table, keys]) =>
    [
      `### ${table ? `\`${table}\`` : "At the top of the file"}`,
      "",
      "| Key | Value | Default | Meaning |",
      "| --- | --- | --- | --- |",
      ...keys.map(row),
    ].join("\n"),
  );
  return sections.join("\n\n");
}
