import { faultOf, timeoutFault } from "./faults.ts";
import { chart } from "./setup.ts";

export const errands = chart.createStateConfig({
  description: "Carries out delayed commands, which a later press does not cancel",
  initial: "IDLE",
  on: { "errand.due": { actions: "queueErrand" } },
  states: {
    IDLE: { always: { guard: "errandIsDue", target: "RUNNING" } },
    RUNNING: {
      invoke: {
        id: "errand",
        src: "skills",
        input: ({ context }) => context.errands[0] ?? [],
        onDone: { target: "IDLE", actions: { type: "finishErrand", params: ({ event }) => event.output } },
        onError: {
          target: "IDLE",
          actions: {
            type: "finishErrand",
            params: ({ event }) => ({ ok: false, reply: faultOf(event.error, "acting").message }),
          },
        },
      },
      after: {
        actingTimeout: {
          target: "IDLE",
          actions: { type: "finishErrand", params: { ok: false, reply: timeoutFault("acting").message } },
        },
      },
    },
  },
});
