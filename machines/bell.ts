import { chart } from "./setup.ts";

export const bell = chart.createStateConfig({
  description: "Rings for timers and alarms until a press",
  initial: "QUIET",
  on: {
    "bell.due": { actions: { type: "queueBell", params: ({ event }) => event.label } },
    "agenda.changed": { actions: "keepAgenda" },
  },
  states: {
    QUIET: { always: { guard: "bellIsDue", target: "RINGING" } },
    RINGING: {
      on: {
        "button.pressed": { target: "QUIET", actions: "clearBells" },
        "text.typed": { target: "QUIET", actions: "clearBells" },
        // A second bell gets its full time too.
        "bell.due": {
          target: "RINGING",
          reenter: true,
          actions: { type: "queueBell", params: ({ event }) => event.label },
        },
      },
      after: { longestRing: { target: "QUIET", actions: "clearBells" } },
    },
  },
});
