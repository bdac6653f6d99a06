/** What a language model asks for, and the record of what came of it. */
import type { Action } from "./decision.ts";

/** After this many rounds of calls, the model is not asked again. */
export const MOST_ROUNDS = 12;

export interface ToolCall {
  id: string;
  name: string;
  /** As the model wrote them, so perhaps no JSON at all. */
  arguments: string;
}

/** One round's calls. */
export interface Calls {
  calls: ToolCall[];
  /** They are the whole answer: Pika says what came of them. */
  final?: boolean;
  /** A small model chose them, so any change waits for a yes. */
  unsure?: boolean;
}

export interface CallRecord extends ToolCall {
  status: "done" | "read" | "failed" | "refused" | "waits";
  /** What the executor said, or why the call never reached it. */
  result: string;
  action?: Action;
}

export interface Work {
  rounds: CallRecord[][];
  /** The actions that changed something, or may have. */
  done: Action[];
  /** The model is not asked again. */
  isOver: boolean;
}
