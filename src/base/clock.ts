import { existsSync } from "node:fs";
import { uptime } from "node:os";

/** All in milliseconds. */
export interface Clock {
  /** The time of day, which can jump. */
  now(): number;
  /** Only ever counts up, evenly. */
  steady(): number;
  /** Whether a time server has set the clock since the boot. A Pi has no battery, so until then it runs behind. */
  isSet(): boolean;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  // Unlike performance.now(), this goes on while a laptop sleeps.
  steady: () => uptime() * 1000,
  isSet: () => existsSync("/run/systemd/timesync/synchronized"),
};

export function zoned(at: number, timeZone: string | undefined): Temporal.ZonedDateTime {
  return Temporal.Instant.fromEpochMilliseconds(Math.round(at)).toZonedDateTimeISO(
    timeZone ?? Temporal.Now.timeZoneId(),
  );
}
