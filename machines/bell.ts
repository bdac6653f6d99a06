import { chart } from "./setup.ts";

export const bell = chart.createStateConfig({
  description: "Rings for timers and alarms until a press",
  initial: "QUIET",
  on: {
    "bell.due": { actions: { type: "queueBell", params: ({ event }) => event.label } },
    "agenda.changed": { actions: "keepAgenda" },
  },
  states: {
    QUIET: {
      initial: "AT_REST",
      always: { guard: "bellIsDue", target: "RINGING" },
      states: {
        AT_REST: {},
        SILENCED: {
          description: 'For a moment, "stop the alarm" means the one that rang, not tomorrow\'s',
          after: { ringMemory: "AT_REST" },
        },
      },
    },
    RINGING: {
      on: {
        "button.pressed": { target: "QUIET.SILENCED", actions: "clearBells" },
        "text.typed": { target: "QUIET.SILENCED", actions: "clearBells" },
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
