export type Fields = Record<string, unknown>;

/** The value, or undefined if `text` is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** These read another program's JSON, where anything may be missing or of another type. */
export const fieldsOf = (value: unknown): Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Fields) : {};
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
export const numberOf = (value: unknown): number | undefined => (Number.isFinite(value) ? Number(value) : undefined);
export const textOf = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);

/** A message's plain value: all of it, or with a dotted `path` such as "relays.0.ison", that field of its JSON. */
export function valueIn(text: string, path?: string): string | undefined {
  if (path === undefined) return text.trim();
  let value = parseJson(text);
  for (const key of path.split(".")) value = Array.isArray(value) ? value[Number(key)] : fieldsOf(value)[key];
  return ["string", "number", "boolean"].includes(typeof value) ? String(value) : undefined;
}

/** Whether `value` is one of the usual words for on or for off. */
export function onOrOff(value: string | undefined): boolean | undefined {
  if (/^(on|true|1)$/i.test(value ?? "")) return true;
  return /^(off|false|0)$/i.test(value ?? "") ? false : undefined;
}

/** A sensor's text as its state: a number to two decimals, or else the words. */
export function readingOf(text: string, unit?: string): { value: number | string; unit?: string } {
  const number = /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(text) ? numberOf(Number(text)) : undefined;
  return {
    value: number === undefined ? text.slice(0, 255) : Number(number.toFixed(2)),
    unit: unit?.slice(0, 20) || undefined,
  };
}
