import { closest, distance } from "fastest-levenshtein";
import { type FormSchema, schemaAt, variantsOf } from "./form-schema.ts";
import { settingsShape } from "./shape.ts";
import { folded, type Path } from "./toml.ts";

const inside = (shape: FormSchema, key: PropertyKey): FormSchema => schemaAt(shape, key as string | number) ?? {};

const keysOf = (shape: FormSchema): string[] => variantsOf(shape).flatMap((it) => Object.keys(it.properties ?? {}));

const choicesOf = (shape: FormSchema): string[] =>
  variantsOf(shape)
    .flatMap((it) => it.enum ?? [it.const])
    .filter((choice) => typeof choice === "string");

/** Keys and choices in the schema's own spelling, whatever their letter case. Names and other text stay as written. */
export function respelled(value: unknown, shape = settingsShape()): unknown {
  const known = (word: string, words: string[]): string => words.find((it) => folded(it) === folded(word)) ?? word;
  if (typeof value === "string") return known(value, choicesOf(shape));
  if (Array.isArray(value)) {
    const itemShape = inside(shape, 0);
    return value.map((item) => respelled(item, itemShape));
  }
  if (typeof value !== "object" || value === null || value instanceof Date) return value;
  const keys = keysOf(shape);
  const taken = new Set(Object.keys(value));
  return Object.fromEntries(
    Object.entries(value).map(([written, inner]) => {
      // A key written twice in two spellings keeps the odd one, which is then reported.
      const proper = keys.includes(written) ? written : known(written, keys);
      const key = taken.has(proper) ? written : proper;
      taken.add(key);
      return [key, respelled(inner, inside(shape, key))];
    }),
  );
}

export function keysAt(path: Path): string[] {
  return [...new Set(keysOf(path.reduce(inside, settingsShape())))];
}

export function choicesAt(path: Path): string[] {
  return [...new Set(choicesOf(path.reduce(inside, settingsShape())))];
}

/** The right spelling that `word` most likely stands for. */
export function nearest(word: string, words: string[]): string | undefined {
  if (words.length === 0) return undefined;
  const wanted = folded(word.slice(0, 100));
  const byFolded = new Map(words.map((it) => [folded(it), it]));
  const best = closest(wanted, [...byFolded.keys()]);
  if (distance(wanted, best) <= Math.max(2, wanted.length / 3)) return byFolded.get(best);
  return words.find((it) => wanted.length > 2 && (folded(it).includes(wanted) || wanted.includes(folded(it))));
}
