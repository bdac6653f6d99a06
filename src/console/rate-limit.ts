import { PikaError } from "../base/errors.ts";

export function tooOften(what: string, waitMs: number, otherWay = ""): PikaError {
  const seconds = Math.ceil(waitMs / 1000);
  const wait = seconds > 90 ? `${Math.ceil(seconds / 60)} minutes` : `${seconds} s`;
  return new PikaError("too_often", `There were too many ${what}.`, {
    hint: `Try again in ${wait}. ${otherWay}`.trim(),
  });
}

/** A token bucket: `count` at once, and as many again in each `periodMs`. */
export class RateLimit {
  private tokens: number;
  private countedAt: number;

  constructor(
    private readonly count: number,
    private readonly periodMs: number,
    private readonly now: () => number = () => performance.now(),
  ) {
    this.tokens = count;
    this.countedAt = now();
  }

  /** Throws when there have been too many of `what`. */
  take(what: string, amount = 1): void {
    const perMs = this.count / this.periodMs;
    const now = this.now();
    this.tokens = Math.min(this.count, this.tokens + (now - this.countedAt) * perMs);
    this.countedAt = now;
    if (this.tokens < amount) throw tooOften(what, (amount - this.tokens) / perMs);
    this.tokens -= amount;
  }
}
