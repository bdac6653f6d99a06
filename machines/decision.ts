/** What a sentence means. `pika classify` prints it, so its fields and names never change. */

/** Monday first, as in ISO 8601. */
export const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;
export type Weekday = (typeof WEEKDAYS)[number];

/** Each intent declares its own. These can be added to any that may be put off. */
export interface Slots {
  /** Carry the action out this much later. */
  delay_seconds?: number;
  /** Do the opposite after this long. */
  for_seconds?: number;
  /** Carry it out at this time, which may repeat: "time=07:00 days=sat,sun". */
  scheduled_for?: string;
  /** Do the opposite at this time, in the same form. */
  until_time?: string;
  [name: string]: string | number | boolean | string[] | undefined;
}

export interface Action {
  intent: string;
  /** Device names, as configured. */
  targets: string[];
  slots: Slots;
  /** It is the rest of a plan that was begun before a question, so one "undo" takes back both parts. */
  continues?: boolean;
}

/** What the executor is given. */
export interface Order {
  actions: Action[];
  /** A yes has been given for just these actions. */
  confirmed?: boolean;
  /** What would take the command before it back. */
  undo?: Action[];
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
  /** On `clarify` for a timer or an alarm: the slots that pick out each one that the question names. */
  offers?: Slots[];
  /** On `act`: it is the yes to a question. */
  confirmed?: boolean;
  readings?: Readings;
}

/** What the next sentence may refer to. */
export interface Conversation {
  /** What "it" and "them" mean. */
  lastTargets: string[];
  /** The last command, which "cancel it" or "again" may mean. */
  lastActions?: Action[];
  /** What would take the last command back. */
  undo?: Action[];
  /** The `clarify` Decision that waits for its answer. */
  openQuestion?: Decision;
}
