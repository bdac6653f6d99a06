import { troubleOnError, troubleOnTimeout } from "./faults.ts";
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
        onError: troubleOnError("FAILED", "models", "loading"),
      },
      after: { loadingTimeout: troubleOnTimeout("FAILED", "models", "loading") },
    },
    LOADED: { entry: "noteLoaded" },
    FAILED: { entry: "noteUnloaded", after: { loadingRetry: "LOADING" } },
  },
});
