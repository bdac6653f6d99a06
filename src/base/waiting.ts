import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

/** Resolves when `signal` aborts: how a driver waits for the end of its state. */
export async function untilAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, "abort");
}

/** Resolves after `ms`, or as soon as `signal` aborts. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return sleep(Math.max(0, ms), undefined, { signal }).catch(() => {});
}
