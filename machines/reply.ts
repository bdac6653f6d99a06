import { troubleOnError, troubleOnTimeout } from "./faults.ts";
import { chart } from "./setup.ts";

export const reply = chart.createStateConfig({
  description: "Shows and speaks a reply, while the spine is already free for the next press",
  initial: "NONE",
  on: {
    "reply.began": ".GIVING",
    "button.pressed": ".NONE",
    "text.typed": ".NONE",
    "notice.posted": { actions: { type: "queueNotice", params: ({ event }) => event.text } },
  },
  states: {
    NONE: { entry: "clearReply", always: { guard: "noticeIsDue", target: "GIVING", actions: "takeNotice" } },
    GIVING: {
      type: "parallel",
      entry: "chimeForReply",
      onDone: [{ guard: "noQuestionIsOpen", target: "LINGERING" }, { target: "AWAITING_ANSWER" }],
      states: {
        caption: {
          initial: "CAUGHT_UP",
          entry: "hideWords",
          states: {
            CAUGHT_UP: {
              always: [
                { guard: "hasUnshownWord", target: "SHOWING_WORD" },
                { guard: "replyIsComplete", target: "SHOWN" },
              ],
            },
            SHOWING_WORD: { entry: "showWord", after: { wordPace: "CAUGHT_UP" } },
            SHOWN: { type: "final" },
          },
        },
        voice: {
          initial: "SPEAKING",
          states: {
            SPEAKING: {
              invoke: {
                id: "speaker",
                src: "speaker",
                onDone: { target: "SPOKEN", actions: { type: "clearTrouble", params: "speaker" } },
                onError: troubleOnError("SPOKEN", "speaker", "speaking"),
              },
              after: { speakingTimeout: troubleOnTimeout("SPOKEN", "speaker", "speaking") },
            },
            SPOKEN: { type: "final" },
          },
        },
      },
    },
    LINGERING: { after: { replyPause: { target: "NONE", actions: "clearTurn" } } },
    AWAITING_ANSWER: { always: { guard: "noQuestionIsOpen", target: "NONE", actions: "clearTurn" } },
  },
});
