import type { Action, Intent, Slots } from "../../../machines/decision.ts";
import type { HomeIndex } from "../home-index.ts";
import type { Token } from "../tokens.ts";

/** What a sentence would mean, before it is known whether Pika acts or asks back. */
export interface Plan {
  actions: Action[];
  /** Pika wants a yes before it acts. */
  doubtful?: boolean;
  /** Only the intent is in doubt, so a better model could settle it. */
  unsure?: boolean;
  /** What Pika can't do as it was asked. It says so, and wants a yes for the rest. */
  caveat?: string;
  /** Why a target or a value is missing. */
  reason?: string;
  kind?: string;
  choices?: string[];
  /** Words that the reader made sense of, though its skill has never seen them: a timer's name. */
  understood?: string[];
}

export interface Context {
  home: HomeIndex;
  lastTargets: readonly string[];
}

/**
 * Reads the targets and slots of an intent. What it finds may change the intent, as a level turns `dim` into
 * `set_brightness`. It returns nothing if the sentence can't have this intent.
 */
export type Reader = (intent: Intent, tokens: readonly Token[], context: Context) => Plan | undefined;

export function action(intent: Intent, slots: Slots = {}, targets: string[] = []): Action {
  return { intent, targets, slots: Object.fromEntries(Object.entries(slots).filter(([, v]) => v !== undefined)) };
}
