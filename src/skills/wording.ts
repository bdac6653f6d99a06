import type { Settings } from "../settings/schema.ts";
import type { Timer } from "./agenda/entries.ts";

const UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
] as const;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : noun.endsWith("ch") ? "es" : "s"}`;

/** "A, B and C". */
export function listed(items: string[], conjunction = "and"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

function partsOf(seconds: number): [count: number, unit: string][] {
  let rest = Math.round(seconds);
  const parts = UNITS.map(([unit, size]): [number, string] => {
    const count = Math.floor(rest / size);
    rest -= count * size;
    return [count, unit];
  }).filter(([count]) => count > 0);
  return parts.length > 0 ? parts : [[0, "second"]];
}

/** "1 hour and 30 minutes". */
export const durationInWords = (seconds: number): string =>
  listed(partsOf(seconds).map(([count, unit]) => counted(count, unit)));

/** "pasta timer", or "10 minute timer". */
export function timerTitle({ name, startSeconds, errand }: Timer): string {
  if (errand) return `timer to ${name}`;
  return `${name ?? partsOf(startSeconds).flat().join(" ")} timer`;
}

/** `time` is "HH:MM". */
export function timeInWords(time: string, clock: Settings["clock"]): string {
  if (clock === "24h") return time;
  const hour = Number(time.slice(0, 2));
  return `${hour % 12 || 12}${time.slice(2)} ${hour < 12 ? "AM" : "PM"}`;
}
