import { chart } from "./setup.ts";

export const screen = chart.createStateConfig({
  description: "Dims and then switches off the OLED, so that it does not burn in",
  initial: "IN_USE",
  on: { "banner.changed": { actions: "keepBanner" } },
  states: {
    IN_USE: { always: { guard: "isLeftAlone", target: "IDLE" } },
    IDLE: {
      initial: "AWAKE",
      always: { guard: "isInUse", target: "IN_USE" },
      on: { "screen.wanted": ".AWAKE" },
      states: {
        AWAKE: { after: { dimAfter: "DIMMED" } },
        DIMMED: {
          after: { sleepAfter: [{ guard: "timerIsRunning", target: "DIMMED", reenter: true }, { target: "ASLEEP" }] },
        },
        ASLEEP: { always: { guard: "timerIsRunning", target: "AWAKE" } },
      },
    },
  },
});
