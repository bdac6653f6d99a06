import { numberOf } from "./json.ts";

export const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

/** A percentage on a scale that ends at `max`. Never 0, which devices take for off. */
export const toScale = (percent: number, max: number): number => Math.max(1, Math.round((percent * max) / 100));

/** The percentage of a level that a device reported, if it is one. */
export function toPercent(level: unknown, max: number): number | undefined {
  const value = numberOf(level);
  return value !== undefined && value > 0 ? clamp(Math.round((value * 100) / max), 1, 100) : undefined;
}

/** Kelvin to mireds, or back. */
export const reciprocal = (temperature: number): number => Math.round(1e6 / temperature);

/** How far from its goal a motor may stop. */
const NEAR_POSITION = 2;

/** Whether a cover that was at `from` has reached `goal`, or moved towards it. */
export function hasSetOff(from: number | undefined, now: number | undefined, goal: number): boolean {
  if (now === undefined) return false;
  return Math.abs(now - goal) <= NEAR_POSITION || (from !== undefined && (now - from) * (goal - from) > 0);
}

/** Whether a thermostat has taken `goal`. One with only whole degrees may round it. */
export function isSetTo(before: number | undefined, now: number | undefined, goal: number): boolean {
  return now !== undefined && Math.abs(now - goal) <= (before === undefined || now === before ? 0.05 : 0.5);
}
