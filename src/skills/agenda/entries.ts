import { z } from "zod";
import { type Action, INTENTS, WEEKDAYS } from "../../../machines/decision.ts";

export const AGENDA_FORMAT = 1;

const slotValue = z.union([z.string(), z.number(), z.boolean(), z.array(z.string())]);
const action = z.object({
  intent: z.enum(INTENTS),
  targets: z.array(z.string()),
  slots: z.record(z.string(), slotValue),
}) as unknown as z.ZodType<Action>;

const timer = z.object({
  id: z.string(),
  name: z.string().optional(),
  startSeconds: z.number(),
  /** With all that was added or taken off since. */
  totalSeconds: z.number(),
  /** Milliseconds since the epoch; it means nothing while the timer is paused. */
  endsAt: z.number(),
  pausedWithMs: z.number().optional(),
  /** Whether the clock was set when `endsAt` was worked out. */
  clockWasSet: z.boolean(),
  /** A delayed command, which is carried out in place of the bell. */
  errand: action.optional(),
});
export type Timer = z.infer<typeof timer>;

const alarm = z.object({
  /** "HH:MM", in the device's time zone of the day. */
  time: z.iso.time({ precision: -1 }),
  /** An alarm has either the weekdays on which it repeats or its one date. */
  days: z.array(z.enum(WEEKDAYS)).min(1).optional(),
  date: z.iso.date().optional(),
  /** It rings only after this moment: when it was set, or last rang. */
  after: z.number(),
  clockWasSet: z.boolean(),
});
export type Alarm = z.infer<typeof alarm>;

export const entriesSchema = z.object({ savedAt: z.number(), timers: z.array(timer), alarms: z.array(alarm) });
export type Entries = z.infer<typeof entriesSchema>;

export const msLeft = (timer: Timer, now: number): number => timer.pausedWithMs ?? timer.endsAt - now;
export const secondsLeft = (timer: Timer, now: number): number => Math.ceil(msLeft(timer, now) / 1000);
export const isPaused = (timer: Timer): boolean => timer.pausedWithMs !== undefined;
