import { and, assign, raise, setup, stateIn } from "xstate";
import { inert, type Nothing } from "./actors.ts";
import type { Heard } from "./events.ts";

/** Where the speech of a press begins and ends, counted in samples. */
export interface Extent {
  start: number;
  end: number;
}

type PressEvent =
  | { type: "press.ended"; midWord: boolean }
  | { type: "word.ended" }
  | { type: "speech.paused" | "speech.ended"; extent: Extent };

/** The edges of speech shift a little as more of the background is heard: 0.15 s, at 16 kHz. */
const DRIFT = 2400;

const fail = { type: "fail", params: ({ event }: { event: { error: unknown } }) => event.error } as const;
const transcribe = { target: ".TRANSCRIBING", actions: "keepExtent" } as const;

function isNewSpeech({ context: { extent }, event }: { context: { extent?: Extent }; event: PressEvent }): boolean {
  if (!("extent" in event)) return false;
  return !extent || event.extent.start < extent.start - DRIFT || event.extent.end > extent.end + DRIFT;
}

/** The time-outs of the spine's RECORDING and TRANSCRIBING bound all that it waits for. */
export const pressMachine = setup({
  types: { context: {} as { extent?: Extent; heard?: Heard }, events: {} as PressEvent },
  actors: {
    source: inert<Nothing, void>(),
    backlog: inert<Nothing, Extent | undefined>(),
    transcriber: inert<Nothing, Heard>(),
  },
  delays: { longestTail: 500 },
  guards: {
    isNewSpeech,
    isNewWhileHeld: and([stateIn("#press.sound.OPEN.HELD"), isNewSpeech]),
    isMidWord: ({ event }) => "midWord" in event && event.midWord,
    buttonIsHeld: stateIn("#press.sound.OPEN.HELD"),
    holdsSpeech: (_, extent: Extent | undefined) => extent !== undefined,
    soundIsComplete: stateIn("#press.sound.COMPLETE"),
  },
  actions: {
    keepExtent: assign({ extent: ({ event }) => ("extent" in event ? event.extent : undefined) }),
    forgetExtent: assign({ extent: undefined }),
    keepHeard: assign({ heard: (_, heard: Heard) => heard }),
    endSpeech: raise((_, extent: Extent) => ({ type: "speech.ended", extent }) as const),
    // Whoever runs the chart provides these.
    closeSource() {},
    showWords() {},
    finish(_, _heard: Heard | undefined) {},
    fail(_, _error: unknown) {},
  },
}).createMachine({
  id: "press",
  description: "The recogniser's own chart. It works at each pause, so that little is left to do at the release",
  type: "parallel",
  context: {},
  states: {
    sound: {
      initial: "OPEN",
      states: {
        OPEN: {
          initial: "HELD",
          invoke: {
            id: "source",
            src: "source",
            onDone: [{ guard: "buttonIsHeld", target: "RUN_DRY" }, { target: "TAKING_IN" }],
            onError: { target: "EMPTY", actions: fail },
          },
          states: {
            HELD: { on: { "press.ended": [{ guard: "isMidWord", target: "TAIL" }, { target: "CLOSING" }] } },
            TAIL: { on: { "word.ended": "CLOSING" }, after: { longestTail: "CLOSING" } },
            CLOSING: { entry: "closeSource" },
          },
        },
        RUN_DRY: { on: { "press.ended": "TAKING_IN" } },
        TAKING_IN: {
          invoke: {
            id: "backlog",
            src: "backlog",
            onDone: [
              {
                guard: { type: "holdsSpeech", params: ({ event }) => event.output },
                actions: { type: "endSpeech", params: ({ event }) => event.output as Extent },
              },
              { target: "EMPTY", actions: { type: "finish", params: undefined } },
            ],
            onError: { target: "EMPTY", actions: fail },
          },
          on: { "speech.ended": "COMPLETE" },
        },
        COMPLETE: { type: "final" },
        EMPTY: { type: "final" },
      },
    },
    words: {
      initial: "NONE",
      on: {
        "speech.paused": { guard: "isNewWhileHeld", ...transcribe },
        "speech.ended": { guard: "isNewSpeech", ...transcribe },
      },
      states: {
        NONE: { entry: "forgetExtent" },
        TRANSCRIBING: {
          invoke: {
            id: "transcriber",
            src: "transcriber",
            onDone: { target: "SO_FAR", actions: { type: "keepHeard", params: ({ event }) => event.output } },
            // What fails during a pause is tried again.
            onError: [{ guard: "soundIsComplete", target: "NONE", actions: fail }, { target: "NONE" }],
          },
        },
        SO_FAR: { entry: "showWords", always: { guard: "soundIsComplete", target: "HEARD" } },
        HEARD: { type: "final", entry: { type: "finish", params: ({ context }) => context.heard } },
      },
    },
  },
});
