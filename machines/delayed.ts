import { faultOf, timeoutFault } from "./faults.ts";
import { chart } from "./setup.ts";

export const delayed = chart.createStateConfig({
  description: "Carries out delayed commands, which a later press does not cancel",
  initial: "IDLE",
  on: { "delayed.due": { actions: { type: "queueDelayed", params: ({ event }) => event.actions } } },
  states: {
    IDLE: { always: { guard: "delayedIsDue", target: "RUNNING" } },
    RUNNING: {
      invoke: {
        id: "delayed",
        src: "skills",
        // Any yes that it needed was given when it was put off.
        input: ({ context }) => ({ actions: context.delayed[0] ?? [], confirmed: true }),
        onDone: { target: "IDLE", actions: { type: "finishDelayed", params: ({ event }) => event.output } },
        onError: {
          target: "IDLE",
          actions: {
            type: "finishDelayed",
            params: ({ event }) => ({ ok: false, reply: faultOf(event.error, "acting").message }),
          },
        },
      },
      after: {
        actingTimeout: {
          target: "IDLE",
          actions: { type: "finishDelayed", params: { ok: false, reply: timeoutFault("acting").message } },
        },
      },
    },
  },
});
