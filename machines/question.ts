import { chart } from "./setup.ts";

const settled = { guard: "noQuestionIsOpen", target: "NONE" } as const;

export const question = chart.createStateConfig({
  description: "What Pika has asked back. It lapses in silence, and a yes counts only as the next thing said",
  type: "parallel",
  states: {
    awaits: {
      initial: "NONE",
      on: {
        "reply.began": [
          { guard: "asksForYes", target: ".YES" },
          { guard: "asksForTarget", target: ".TARGET" },
          { guard: "asksBack", target: ".VALUE" },
        ],
      },
      states: {
        NONE: { entry: "forgetQuestion" },
        TARGET: { always: settled },
        VALUE: { always: settled },
        // The classifier has been given the question by then, so this one sentence can still answer it.
        YES: { always: [settled, { guard: "somethingWasSaid", target: "NONE" }] },
      },
    },
    clock: {
      initial: "HELD",
      states: {
        HELD: { always: { guard: "answerIsAwaited", target: "RUNNING" } },
        RUNNING: {
          always: { guard: "noAnswerIsAwaited", target: "HELD" },
          after: { questionLapse: { actions: "forgetQuestion" } },
        },
      },
    },
  },
});
