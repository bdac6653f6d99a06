/** Settings as plain nested data, before the schema has filled in defaults. Browsers use this too. */

export type Path = (string | number)[];
export type Table = Record<string, unknown>;

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

export function valueAt(root: unknown, path: Path): unknown {
  let value = root;
  for (const key of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Table)[key];
  }
  return value;
}

/** A copy of `root` with `value` at `path`. `undefined` takes a key or a list's entry out. */
export function withValue(root: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const inner = withValue(valueAt(root, [key]), rest, value);
  if (typeof key === "number") {
    const list: unknown[] = Array.isArray(root) ? root : [];
    return inner === undefined ? list.toSpliced(key, 1) : list.toSpliced(key, 1, inner);
  }
  const table: Table = { ...(isTable(root) ? root : {}), [key]: inner };
  if (inner === undefined) delete table[key];
  return table;
}
