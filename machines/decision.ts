/** What a sentence means. `pika classify` prints it, so its fields and names never change. */

export const INTENTS = [
  "turn_on",
  "turn_off",
  "toggle",
  "get_state",
  "brighten",
  "dim",
  "set_brightness",
  "set_speed",
  "set_color",
  "start_timer",
  "extend_timer",
  "cancel_timer",
  "pause_timer",
  "resume_timer",
  "timer_status",
  "set_alarm",
  "cancel_alarm",
  "alarm_status",
  "get_time",
  "get_date",
  "volume_up",
  "volume_down",
  "mute",
  "unmute",
  "set_volume",
  "cancel",
  "custom",
] as const;
export type Intent = (typeof INTENTS)[number];

/** Monday first, as in ISO 8601. */
export const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;
export type Weekday = (typeof WEEKDAYS)[number];

export interface Slots {
  /** A level from 0 to 100. On `brighten`, `dim`, `volume_up` and `volume_down`, the size of the step. */
  percent?: number;
  color?: string;
  kelvin?: number;
  /** A timer's length, or the time to add. On the other timer intents it picks the timer of that length. */
  seconds?: number;
  /** On `extend_timer`, picks the timer that was started with this length. */
  start_seconds?: number;
  /** A timer's name, or the name of the owner's command. */
  name?: string;
  /** Every timer, or every alarm. */
  all?: boolean;
  /** "HH:MM" on the 24-hour clock. */
  time?: string;
  /** Neither am nor pm was said, so `time` is the one before noon and may mean twelve hours later. */
  either_half?: boolean;
  /** The weekdays on which an alarm repeats. */
  days?: Weekday[];
  /** The day of an alarm that rings once. */
  day?: Weekday | "today" | "tomorrow";
  /** Carry the action out this much later. */
  delay_seconds?: number;
  /** On `turn_on`, `turn_off` and `mute`: do the opposite after this long. */
  for_seconds?: number;
  /** The `{list}` values of the owner's command. */
  [list: string]: string | number | boolean | string[] | undefined;
}

export interface Action {
  intent: Intent;
  /** Device names, as configured. */
  targets: string[];
  slots: Slots;
}

/** One way to read a recording. `score` is its log-probability. */
export interface Reading {
  text: string;
  score: number;
}

/** How the spoken words were chosen. */
export interface Readings {
  free: Reading;
  steered?: Reading;
  /** The best reading that leads to another Decision. */
  rival?: Reading;
  /** Free score less steered score. */
  margin?: number;
  /** Chosen score less rival score. */
  rival_margin?: number;
  chosen: "free" | "steered";
  /** That the speaker meant what the chosen reading means, from 0 to 1. */
  probability: number;
}

export interface Decision {
  text: string;
  route: "act" | "clarify" | "ask" | "ignore";
  tier: "template" | "classifier" | "llm" | "none";
  ms: number;
  actions: Action[];
  /** From 0 to 1, where the tier has one. */
  confidence?: number;
  /** On `clarify`: what Pika asks back. */
  question?: string;
  /** On `clarify`: what the answer should supply. */
  missing?: "target" | "value" | "confirmation";
  /** On `clarify` for a device: the kind that was spoken of, and the names that fit if several do. */
  kind?: string;
  choices?: string[];
  readings?: Readings;
}

/** What the next sentence may refer to. */
export interface Conversation {
  /** What "it" and "them" mean. */
  lastTargets: string[];
  /** The last command, which "cancel it" or "again" may mean. */
  lastActions?: Action[];
  /** The `clarify` Decision that waits for its answer. */
  openQuestion?: Decision;
}
