import { chart } from "./setup.ts";

export const question = chart.createStateConfig({
  description: "What Pika has asked back. A yes counts only as the next thing said",
  initial: "NONE",
  on: {
    "reply.began": [
      { guard: "asksForYes", target: ".OPEN.awaits.YES" },
      { guard: "asksForTarget", target: ".OPEN.awaits.TARGET" },
      { guard: "asksBack", target: ".OPEN.awaits.VALUE" },
    ],
  },
  states: {
    NONE: { entry: "forgetQuestion" },
    OPEN: {
      type: "parallel",
      always: { guard: "noQuestionIsOpen", target: "NONE" },
      states: {
        awaits: {
          initial: "VALUE",
          // The classifier has been given the question by then, so this one sentence can still answer it.
          states: {
            VALUE: {},
            TARGET: {},
            YES: { always: { guard: "somethingWasSaid", target: "#pika.question.NONE" } },
          },
        },
        clock: {
          initial: "HELD",
          states: {
            HELD: { always: { guard: "nobodyTalks", target: "RUNNING" } },
            RUNNING: {
              always: { guard: "somebodyTalks", target: "HELD" },
              after: { questionLapse: "#pika.question.NONE" },
            },
          },
        },
      },
    },
  },
});
