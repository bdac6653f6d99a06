import { and, assertEvent, assign, enqueueActions, not, or, setup, stateIn } from "xstate";
import { inertActors } from "./actors.ts";
import { type Context, conversationAfter, countWords, type Input, queued, withEntry } from "./context.ts";
import type { Decision } from "./decision.ts";
import { DELAYS } from "./delays.ts";
import type { Heard, Outcome, PikaEvent } from "./events.ts";
import type { DriverName, Fault, Part, Reply } from "./status.ts";

/** Events that one region raises for another. */
type Signal = { type: "reply.began" } | { type: "screen.wanted" };

function newReply(context: Context, kind: Reply["kind"], text: string): Partial<Context> {
  const id = context.repliesGiven + 1;
  return { repliesGiven: id, reply: { id, kind, text, complete: kind !== "answer", shownWords: 0 } };
}

const changeReply = ({ reply }: Context, change: Partial<Reply>): Partial<Context> => ({
  reply: reply && { ...reply, ...change },
});

/** The chart's vocabulary: every guard, action, actor and delay, by name. */
export const chart = setup({
  types: { context: {} as Context, events: {} as PikaEvent | Signal, input: {} as Input },
  actors: inertActors,
  delays: DELAYS,
  guards: {
    loadingIsOver: not(stateIn("#pika.models.LOADING")),
    isCommand: (_, { route }: Decision) => route === "act",
    isQuestion: (_, { route }: Decision) => route === "ask",
    isUnclear: (_, { route }: Decision) => route === "clarify",
    pressStoppedTheBell: stateIn("#pika.bell.QUIET.SILENCED"),
    noticeIsDue: and([({ context }) => context.notices.length > 0, stateIn("#pika.talk.READY")]),
    hasUnshownWord: ({ context: { reply } }) => reply !== undefined && reply.shownWords < countWords(reply.text),
    replyIsComplete: ({ context }) => context.reply?.complete !== false,
    questionIsOpen: ({ context }) => context.conversation.openQuestion !== undefined,
    // A bell never rings into a recording.
    bellIsDue: and([({ context }) => context.bells.length > 0, not(stateIn("#pika.talk.HEARING"))]),
    errandIsDue: ({ context }) => context.errands.length > 0,
    isInUse: or([not(stateIn("#pika.talk.READY")), not(stateIn("#pika.reply.NONE")), stateIn("#pika.bell.RINGING")]),
    isLeftAlone: and([stateIn("#pika.talk.READY"), stateIn("#pika.reply.NONE"), stateIn("#pika.bell.QUIET")]),
    timerIsRunning: ({ context }) => context.timers.some((timer) => !timer.paused),
    isThisDriver: ({ event }, driver: DriverName) => "driver" in event && event.driver === driver,
  },
  actions: {
    beginTurn: assign(({ event }) => ({
      heard: { text: event.type === "text.typed" ? event.text : "" },
      decision: undefined,
      outcome: undefined,
    })),
    keepLevel: assign({ level: ({ event }) => (event.type === "sound.level" ? event.level : 0) }),
    clearLevel: assign({ level: 0 }),
    keepHeard: assign({ heard: (_, heard: Heard) => heard }),
    keepDecision: assign(({ context }, decision: Decision) => ({
      decision,
      heard: { ...context.heard, text: decision.text },
      conversation: conversationAfter(context.conversation, decision),
    })),
    keepOutcome: assign(({ context }, outcome: Outcome) => ({
      outcome,
      conversation: { ...context.conversation, openQuestion: outcome.clarify },
    })),
    forgetQuestion: assign({ conversation: ({ context }) => ({ ...context.conversation, openQuestion: undefined }) }),
    forgetConversation: assign({ conversation: { lastTargets: [] } }),

    beginReply: enqueueActions(({ context, enqueue }, { kind, text }: Pick<Reply, "kind" | "text">) => {
      enqueue.assign({ ...newReply(context, kind, text), fault: undefined });
      enqueue.raise({ type: "reply.began" });
    }),
    showFault: enqueueActions(({ context, enqueue }, fault: Fault) => {
      enqueue.assign({ ...newReply(context, "fault", fault.message), fault });
      enqueue.raise({ type: "reply.began" });
    }),
    growAnswer: assign(({ context }, answer: Pick<Reply, "text" | "complete">) => changeReply(context, answer)),
    showWord: assign(({ context }) => changeReply(context, { shownWords: (context.reply?.shownWords ?? 0) + 1 })),
    clearReply: assign({ reply: undefined, fault: undefined }),
    clearTurn: assign({ heard: { text: "" }, decision: undefined, outcome: undefined }),
    queueNotice: assign({ notices: ({ context }, text: string) => queued(context.notices, text) }),
    takeNotice: assign(({ context }) => ({
      ...newReply(context, "notice", context.notices[0] ?? ""),
      notices: context.notices.slice(1),
    })),

    queueBell: assign({ bells: ({ context }, label: string) => queued(context.bells, label) }),
    clearBells: assign({ bells: [] }),
    queueErrand: assign(({ context, event }) => {
      assertEvent(event, "errand.due");
      return { errands: queued(context.errands, event.actions) };
    }),
    // An errand that worked stays quiet: it may be switching off the lights for someone asleep.
    finishErrand: assign(({ context }, { ok, reply }: Outcome) => ({
      errands: context.errands.slice(1),
      notices: ok ? context.notices : queued(context.notices, reply),
    })),

    noteLoaded: assign({ modelsLoaded: true }),
    noteUnloaded: assign({ modelsLoaded: false }),
    keepAgenda: assign(({ event }) => {
      assertEvent(event, "agenda.changed");
      return { timers: event.timers, nextAlarm: event.nextAlarm };
    }),
    keepVolume: assign(({ event }) => {
      assertEvent(event, "volume.changed");
      return { volume: event.volume, muted: event.muted };
    }),
    keepBanner: enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, "banner.changed");
      enqueue.assign({ banners: withEntry(context.banners, event.id, event.banner) });
      if (event.banner?.urgent) enqueue.raise({ type: "screen.wanted" });
    }),
    // Only news wakes the screen, or a part that fails at every retry would keep it lit for ever.
    keepTrouble: enqueueActions(({ context, enqueue }, { part, fault }: { part: Part; fault: Fault }) => {
      enqueue.assign({ troubles: withEntry(context.troubles, part, fault) });
      if (!context.troubles[part]) enqueue.raise({ type: "screen.wanted" });
    }),
    clearTrouble: assign({ troubles: ({ context }, part: Part) => withEntry(context.troubles, part, undefined) }),
  },
});
