import { troubleOnError, troubleOnTimeout } from "./faults.ts";
import { chart } from "./setup.ts";

/** An alarm must wake its owner whatever was done to the volume the night before. */
const LOWEST_BELL_VOLUME = 50;

const playingThen = (target: string) =>
  chart.createStateConfig({
    invoke: {
      id: "chime",
      src: "chime",
      input: ({ context: { volume }, event }) =>
        event.type === "chime.due"
          ? { chime: event.chime, volume }
          : { chime: "bell", volume: Math.max(volume, LOWEST_BELL_VOLUME) },
      onDone: { target, actions: { type: "clearTrouble", params: "chimes" } },
      onError: troubleOnError(target, "chimes"),
    },
    after: { chimeTimeout: troubleOnTimeout(target, "chimes", "speaking") },
  });

const toBell = { guard: "bellRings", target: "BELL" } as const;

export const sound = chart.createStateConfig({
  description: "Who has the speaker: a bell before a chime, and a chime before the voice",
  initial: "SILENT",
  on: { "chime.due": { guard: "mayChime", target: ".CHIME" } },
  states: {
    SILENT: { always: [toBell, { guard: "voiceHasWords", target: "VOICE" }] },
    CHIME: { ...playingThen("SILENT"), always: toBell },
    VOICE: { always: [toBell, { guard: "voiceIsDone", target: "SILENT" }] },
    BELL: {
      initial: "STRIKING",
      always: { guard: "bellIsQuiet", target: "SILENT" },
      states: { STRIKING: playingThen("PAUSING"), PAUSING: { after: { bellPause: "STRIKING" } } },
    },
  },
});
