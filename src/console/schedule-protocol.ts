/** What the schedule page and its routes say to each other. */
import type { When } from "../slots/when.ts";

export interface ScheduleEntry {
  id: string;
  kind: "timer" | "alarm" | "reminder" | "command";
  /** Its name, a reminder's words, or a command in words. */
  text?: string;
  title: string;
  /** When it is, in words and by Pika's own clock. */
  words: string;
  when: When;
  repeats?: boolean;
  paused?: boolean;
  time?: string;
  next?: string;
  next_date?: string;
}

export interface ScheduleReply {
  ok: boolean;
  reply: string;
  /** Nothing was done: `reply` is a question, and the request is to be sent again with `confirmed`. */
  asks?: boolean;
  can_undo?: boolean;
}
