import { troubleOnError } from "./faults.ts";
import { chart } from "./setup.ts";

export const listening = chart.createStateConfig({
  description: "Hands-free: holds the microphone open for a wake phrase, and starts a recording as a press would",
  initial: "CLOSED",
  on: {
    "microphone.muted": { actions: "keepMute" },
    "phrases.changed": { target: ".CLOSED", actions: ["keepHandsFree", { type: "clearTrouble", params: "listener" }] },
  },
  states: {
    CLOSED: { always: { guard: "mayListen", target: "OPEN" } },
    OPEN: {
      initial: "PHRASE",
      invoke: { id: "listener", src: "listener", onError: troubleOnError("FAILED", "listener") },
      always: { guard: "mayNotListen", target: "CLOSED" },
      on: {
        "listener.ready": { actions: { type: "clearTrouble", params: "listener" } },
        "wake.heard": { guard: "nothingIsRecorded", actions: "pressForWake" },
      },
      states: {
        PHRASE: { always: { guard: "askedBackHandsFree", target: "ANSWER" } },
        ANSWER: {
          description: "Pika has asked back and is silent, so for a moment no phrase is needed",
          entry: "forgetWake",
          always: { guard: "noAnswerIsAwaited", target: "PHRASE" },
          after: { answerWindow: "PHRASE" },
        },
      },
    },
    FAILED: { after: { listeningRetry: "CLOSED" } },
  },
});
