import type { Action, Conversation, Decision } from "./decision.ts";
import type { Exchange, Heard, Outcome, Wake } from "./events.ts";
import type { Fault, Muter, Status } from "./status.ts";

/** The most notices, bells or delayed commands that wait at once. A newer one pushes the oldest out. */
const QUEUE_LIMIT = 100;

export interface Context
  extends Pick<Status, "level" | "reply" | "timers" | "nextAlarm" | "volume" | "muted" | "banners" | "troubles"> {
  /** Stays true while loaded models only catch up with a change. */
  modelsLoaded: boolean;
  /** There are wake phrases. */
  handsFree: boolean;
  mutes: Partial<Record<Muter, boolean>>;
  wake?: Wake;
  heard: Heard;
  decision?: Decision;
  outcome?: Outcome;
  fault?: Fault;
  conversation: Conversation;
  exchanges: Exchange[];
  repliesGiven: number;
  notices: string[];
  bells: string[];
  delayed: Action[][];
}

export type Input = Pick<Status, "volume" | "muted"> & Partial<Pick<Context, "handsFree" | "mutes">>;

export function firstContext({ input }: { input: Input }): Context {
  return {
    volume: input.volume,
    muted: input.muted,
    handsFree: input.handsFree ?? false,
    mutes: input.mutes ?? {},
    level: 0,
    modelsLoaded: false,
    heard: { text: "" },
    conversation: { lastTargets: [] },
    exchanges: [],
    repliesGiven: 0,
    notices: [],
    bells: [],
    delayed: [],
    timers: [],
    banners: {},
    troubles: {},
  };
}

export function queued<T>(queue: T[], item: T, limit = QUEUE_LIMIT): T[] {
  return [...queue, item].slice(-limit);
}

/** `record` with `key` set to `value`, or without `key` when there is no value. */
export function withEntry<R extends object>(record: R, key: keyof R, value: R[keyof R] | undefined): R {
  const { [key]: _old, ...rest } = record;
  return (value === undefined ? rest : { ...record, [key]: value }) as R;
}

export function countWords(text: string): number {
  return text.match(/\S+/g)?.length ?? 0;
}

/** The conversation after `decision`. Silence is no answer, so it leaves a question open. */
export function conversationAfter(conversation: Conversation, decision: Decision): Conversation {
  if (decision.route === "ignore") return conversation;
  const targets = decision.route === "act" ? decision.actions.flatMap((action) => action.targets) : [];
  return {
    lastTargets: targets.length > 0 ? [...new Set(targets)] : conversation.lastTargets,
    // After a question, "cancel that" no longer means the command before it.
    lastActions: { act: decision.actions, clarify: conversation.lastActions, ask: undefined }[decision.route],
    undo: conversation.undo,
    openQuestion: decision.route === "clarify" ? decision : undefined,
  };
}
