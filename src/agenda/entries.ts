import { z } from "zod";
import { type Action, WEEKDAYS } from "../../machines/decision.ts";
import type { Language } from "../language/language.ts";

export const AGENDA_FORMAT = 1;

const slotValue = z.union([z.string(), z.number(), z.boolean(), z.array(z.string())]);
const stored = z.object({ intent: z.string(), targets: z.array(z.string()), slots: z.record(z.string(), slotValue) });

/** The first release empties an agenda that holds any other intent, and an update can be rolled back to it. */
const FIRST_INTENTS = new Set(
  `turn_on turn_off toggle get_state brighten dim set_brightness set_speed set_color start_timer extend_timer cancel_timer
  pause_timer resume_timer timer_status set_alarm cancel_alarm alarm_status get_time get_date volume_up volume_down mute
  unmute set_volume cancel custom`.split(/\s+/),
);

/** So a later intent is stored as an own command, under a name that none can have. That release keeps it, and runs nothing. */
const action = z.codec(stored, z.custom<Action>(), {
  decode: (one) =>
    one.intent === "custom" && /^ /.test(`${one.slots.name}`) ? JSON.parse(`${one.slots.action}`) : one,
  encode: (one) =>
    FIRST_INTENTS.has(one.intent)
      ? (one as z.infer<typeof stored>)
      : { intent: "custom", targets: [], slots: { name: ` ${one.intent}`, action: JSON.stringify(one) } },
});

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

/** "pasta timer", or "10 minute timer". */
export const timerTitle = ({ name, startSeconds, errand }: Timer, language: Language): string =>
  language.say("agenda.timer", { kind: errand && "delayed", name: name ?? language.duration(startSeconds, "name") });
