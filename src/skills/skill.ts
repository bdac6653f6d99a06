import type { Action, Intent, Slots } from "../../machines/decision.ts";
import type { Outcome, PikaEvent } from "../../machines/events.ts";
import type { Status } from "../../machines/status.ts";
import type { CommandSettings } from "../actions/own-commands.ts";
import type { Clock } from "../base/clock.ts";
import { PikaError } from "../base/errors.ts";
import type { Environment } from "../base/paths.ts";
import type { Home } from "../home/device.ts";
import type { Settings } from "../settings/schema.ts";
import type { Agenda } from "./agenda/agenda.ts";
import type { VolumeStore } from "./volume.ts";

export interface SkillContext {
  settings: Settings;
  env: Environment;
  home: Home;
  agenda: Agenda;
  volume: VolumeStore;
  clock: Clock;
  /** Aborts when the owner cancels. */
  signal: AbortSignal;
  status(): Status;
  send(event: PikaEvent): void;
}

/** A plain string is the reply to a success. A PikaError's message is the reply to a failure. */
type Answer = Outcome | string | Promise<Outcome | string>;
export type Handler = (action: Action, context: SkillContext) => Answer;

/** Sentences that a skill brings along. They are heard and matched like the owner's own commands. */
export interface Phrase extends Pick<CommandSettings, "name" | "sentences"> {
  lists?: CommandSettings["lists"];
  answer(slots: Slots, context: SkillContext): Answer;
}

export interface Skill {
  intents?: Partial<Record<Intent, Handler>>;
  phrases?: Phrase[];
}

export const failure = (reply: string): Outcome => ({ ok: false, reply });

/** Why `subject` failed. Only Pika's own errors are fit to be spoken. */
export const reasonOf = (error: unknown, subject: string): string =>
  error instanceof PikaError ? error.message : `${subject} failed.`;

/** Keeps a reply short when much went wrong. */
export function fewOf(failures: string[]): string[] {
  return failures.length <= 3 ? failures : [...failures.slice(0, 2), `${failures.length - 2} more failed too.`];
}

/** Asks which timer or alarm `action` is for. The next press answers. */
export function askWhich(action: Action, question: string): Outcome {
  return {
    ok: true,
    reply: question,
    clarify: { text: "", route: "clarify", tier: "none", ms: 0, actions: [action], question, missing: "target" },
  };
}
