import { assign, or, setup, stateIn } from "xstate";
import { inert, type Nothing } from "./actors.ts";
import type { Banner } from "./status.ts";

/** What the updater needs to know of Pika. */
export interface Activity {
  ready: boolean;
  replying: boolean;
  /** A restart would disturb nobody. */
  quiet: boolean;
}

/** How this run began: as a version on trial, or after one that failed. */
export interface Start {
  onTrial?: string;
  undone?: string;
}

type UpdaterEvent = { type: "pika.changed"; activity: Activity } | { type: "slot.seen"; offered?: string };

const HOUR = 3_600_000;

const bannerOf = ({ onTrial, undone }: Start): Banner =>
  onTrial ? { title: "Now running", text: onTrial } : { title: "Update undone", text: undone, urgent: true };
const errorOf = ({ event }: { event: { error: unknown } }): unknown => event.error;
const onError = { target: "FAILED", actions: { type: "fail", params: errorOf } } as const;
const after = { updaterTimeout: { target: "FAILED", actions: { type: "fail", params: "It took too long." } } } as const;
const succeeded = { type: "succeeded", params: ({ event }: { event: { output: boolean } }) => event.output } as const;
const withdrawn = { target: "NO_OFFER", actions: "hideOffer" } as const;

export const updaterMachine = setup({
  types: { context: {} as Start & Activity & { offered?: string }, events: {} as UpdaterEvent },
  actors: {
    slotReader: inert<Nothing, Start>(),
    /** Tests this version, and keeps or rejects it. Tells whether it was kept. */
    prover: inert<string, boolean>(),
    rollbackEraser: inert<Nothing, void>(),
    /** Tells whether the server gave a verdict. */
    checker: inert<Nothing, boolean>(),
  },
  delays: { shortWait: HOUR, usualWait: 24 * HOUR, outcomeLapse: HOUR / 6, updaterTimeout: 12 * HOUR },
  guards: {
    isOnTrial: ({ context }) => context.onTrial !== undefined,
    wasUndone: ({ context }) => context.undone !== undefined,
    succeeded: (_, output: boolean) => output,
    pikaIsReady: ({ context }) => context.ready,
    pikaReplies: ({ context }) => context.replying,
    pikaIsBusy: ({ context }) => !context.quiet,
    versionStays: or(["UNSEEN", "SEEN", "SETTLED"].map((state) => stateIn(`#updater.version.${state}`))),
    isSameOffer: ({ context, event }) => event.type === "slot.seen" && event.offered === context.offered,
    isOffer: ({ event }) => event.type === "slot.seen" && event.offered !== undefined,
  },
  actions: {
    keepActivity: assign((_, activity: Activity) => activity),
    keepStart: assign((_, start: Start) => start),
    keepOffer: assign({ offered: ({ event }) => (event.type === "slot.seen" ? event.offered : undefined) }),
    // Whoever runs the chart provides these.
    showOutcome(_, _banner: Banner | undefined) {},
    showOffer() {},
    hideOffer() {},
    restart() {},
    fail(_, _error: unknown) {},
  },
}).createMachine({
  id: "updater",
  description: "The updater's own chart, which runs on the installed service",
  type: "parallel",
  context: { ready: false, replying: false, quiet: false },
  on: { "pika.changed": { actions: { type: "keepActivity", params: ({ event }) => event.activity } } },
  states: {
    version: {
      description: "Proves a version that is on trial, and shows the outcome until someone has used Pika",
      initial: "LOOKING",
      states: {
        LOOKING: {
          invoke: {
            id: "slotReader",
            src: "slotReader",
            onDone: { target: "FOUND", actions: { type: "keepStart", params: ({ event }) => event.output } },
            onError,
          },
          after,
        },
        FOUND: {
          always: [
            { guard: "isOnTrial", target: "ON_TRIAL" },
            { guard: "wasUndone", target: "UNSEEN" },
            { target: "SETTLED" },
          ],
        },
        ON_TRIAL: {
          entry: { type: "showOutcome", params: ({ context }) => ({ title: "Testing", text: context.onTrial }) },
          always: { guard: "pikaIsReady", target: "PROVING" },
        },
        PROVING: {
          invoke: {
            id: "prover",
            src: "prover",
            input: ({ context }) => context.onTrial ?? "",
            onDone: [{ guard: succeeded, target: "UNSEEN" }, { target: "REJECTED" }],
            onError,
          },
          after,
        },
        REJECTED: { type: "final", entry: "restart" },
        UNSEEN: {
          entry: { type: "showOutcome", params: ({ context }) => bannerOf(context) },
          always: { guard: "pikaReplies", target: "SEEN" },
        },
        // The press that wakes the screen covers the banner, so it stays for a while as a line under the clock.
        SEEN: {
          entry: { type: "showOutcome", params: ({ context }) => ({ ...bannerOf(context), urgent: false }) },
          exit: { type: "showOutcome", params: undefined },
          invoke: { id: "rollbackEraser", src: "rollbackEraser", onError },
          after: { outcomeLapse: "SETTLED" },
        },
        SETTLED: { type: "final" },
        FAILED: { type: "final" },
      },
    },
    schedule: {
      initial: "HELD",
      states: {
        HELD: { always: { guard: "versionStays", target: "DUE_SOON" } },
        DUE_SOON: { after: { shortWait: "CHECKING" } },
        DUE_LATER: { after: { usualWait: "CHECKING" } },
        CHECKING: {
          invoke: {
            id: "checker",
            src: "checker",
            onDone: [{ guard: succeeded, target: "DUE_LATER" }, { target: "DUE_SOON" }],
            onError,
          },
          after,
        },
        FAILED: { type: "final" },
      },
    },
    restart: {
      description: "Starts a slot that is on offer, once Pika has been quiet from one look at it to the next",
      initial: "HELD",
      states: {
        HELD: { always: { guard: "versionStays", target: "NO_OFFER" } },
        NO_OFFER: { on: { "slot.seen": { guard: "isOffer", target: "QUIET", actions: ["keepOffer", "showOffer"] } } },
        QUIET: {
          always: { guard: "pikaIsBusy", target: "BUSY" },
          on: { "slot.seen": [{ guard: "isSameOffer", target: "RESTARTING" }, withdrawn] },
        },
        BUSY: { on: { "slot.seen": [{ guard: "isSameOffer", target: "QUIET" }, withdrawn] } },
        RESTARTING: { type: "final", entry: "restart" },
      },
    },
  },
});
