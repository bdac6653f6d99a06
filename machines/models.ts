import { faultOf, timeoutFault } from "./faults.ts";
import { chart } from "./setup.ts";

export const models = chart.createStateConfig({
  description: "Keeps the models loaded, warm and in step with the settings and the home",
  initial: "LOADING",
  on: { "models.outdated": ".LOADING" },
  states: {
    LOADING: {
      invoke: {
        id: "loader",
        src: "loader",
        onDone: { target: "LOADED", actions: { type: "clearTrouble", params: "models" } },
        onError: {
          target: "FAILED",
          actions: {
            type: "keepTrouble",
            params: ({ event }) => ({ part: "models", fault: faultOf(event.error, "loading") }),
          },
        },
      },
      after: {
        loadingTimeout: {
          target: "FAILED",
          actions: { type: "keepTrouble", params: { part: "models", fault: timeoutFault("loading") } },
        },
      },
    },
    LOADED: { entry: "noteLoaded" },
    FAILED: { entry: "noteUnloaded", after: { loadingRetry: "LOADING" } },
  },
});
