import { closest, distance } from "fastest-levenshtein";
import { branches, type Shape, settingsShape } from "./shape.ts";
import { folded, type Path } from "./toml.ts";

function inside(shapes: Shape[], key: PropertyKey): Shape[] {
  const inner = branches(shapes).map((shape) =>
    typeof key === "number" ? shape.items : (shape.properties?.[String(key)] ?? shape.additionalProperties),
  );
  return inner.filter((shape): shape is Shape => typeof shape === "object");
}

const keysOf = (shapes: Shape[]): string[] => branches(shapes).flatMap((shape) => Object.keys(shape.properties ?? {}));

const choicesOf = (shapes: Shape[]): string[] =>
  branches(shapes)
    .flatMap((shape) => shape.enum ?? [shape.const])
    .filter((choice) => typeof choice === "string");

function respell(value: unknown, shapes: Shape[]): unknown {
  const known = (word: string, words: string[]): string => words.find((it) => folded(it) === folded(word)) ?? word;
  if (typeof value === "string") return known(value, choicesOf(shapes));
  if (Array.isArray(value)) {
    const itemShapes = inside(shapes, 0);
    return value.map((item) => respell(item, itemShapes));
  }
  if (typeof value !== "object" || value === null || value instanceof Date) return value;
  const keys = keysOf(shapes);
  const taken = new Set(Object.keys(value));
  return Object.fromEntries(
    Object.entries(value).map(([written, inner]) => {
      // A key written twice in two spellings keeps the odd one, which is then reported.
      const proper = keys.includes(written) ? written : known(written, keys);
      const key = taken.has(proper) ? written : proper;
      taken.add(key);
      return [key, respell(inner, inside(shapes, key))];
    }),
  );
}

/** Keys and choices in the schema's own spelling, whatever their letter case. Names and other text stay as written. */
export function respelled(value: unknown): unknown {
  return respell(value, [settingsShape()]);
}

export function keysAt(path: Path): string[] {
  return [...new Set(keysOf(path.reduce(inside, [settingsShape()])))];
}

export function choicesAt(path: Path): string[] {
  return [...new Set(choicesOf(path.reduce(inside, [settingsShape()])))];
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
