import { faultOf, timeoutFault } from "./faults.ts";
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
    NONE: {
      entry: "clearReply",
      always: { guard: "noticeIsDue", target: "GIVING", actions: "takeNotice" },
      after: { conversationLapse: { actions: "forgetConversation" } },
    },
    GIVING: {
      type: "parallel",
      onDone: [{ guard: "questionIsOpen", target: "AWAITING_ANSWER" }, { target: "LINGERING" }],
      states: {
        caption: {
          initial: "CAUGHT_UP",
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
                onError: {
                  target: "SPOKEN",
                  actions: {
                    type: "keepTrouble",
                    params: ({ event }) => ({ part: "speaker", fault: faultOf(event.error, "speaking") }),
                  },
                },
              },
              after: {
                speakingTimeout: {
                  target: "SPOKEN",
                  actions: { type: "keepTrouble", params: { part: "speaker", fault: timeoutFault("speaking") } },
                },
              },
            },
            SPOKEN: { type: "final" },
          },
        },
      },
    },
    LINGERING: { after: { replyPause: { target: "NONE", actions: "clearTurn" } } },
    AWAITING_ANSWER: { after: { questionLapse: { target: "NONE", actions: ["clearTurn", "forgetQuestion"] } } },
  },
});
