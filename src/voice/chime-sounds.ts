import type { Chime } from "../../machines/status.ts";
import type { Sound } from "../audio/speaker.ts";

const SAMPLE_RATE = 22_050;
const ATTACK_SECONDS = 0.004;

/** A struck note: its pitch, when it starts and how long it sounds. */
type Note = [hertz: number, startSeconds: number, seconds: number];

const CHIMES = {
  // The microphone is already open, so this one is short and quiet.
  listening: { level: 0.25, notes: [[1319, 0, 0.07]] },
  done: {
    level: 0.4,
    notes: [
      [784, 0, 0.1],
      [1175, 0.07, 0.14],
    ],
  },
  error: {
    level: 0.45,
    notes: [
      [440, 0, 0.13],
      [311, 0.12, 0.2],
    ],
  },
  bell: {
    level: 0.5,
    notes: [
      [1047, 0, 0.3],
      [1319, 0.15, 0.3],
      [1568, 0.3, 0.3],
      [2093, 0.45, 0.55],
    ],
  },
} satisfies Record<string, { level: number; notes: Note[] }>;

export function chimeSound(chime: Chime): Sound {
  const { level, notes } = CHIMES[chime];
  const length = Math.max(...notes.map(([, start, seconds]) => start + seconds));
  const samples = new Float32Array(Math.ceil(length * SAMPLE_RATE));
  for (const [hertz, start, seconds] of notes) {
    const note = samples.subarray(Math.floor(start * SAMPLE_RATE), Math.floor((start + seconds) * SAMPLE_RATE));
    note.forEach((sample, index) => {
      const time = index / SAMPLE_RATE;
      const envelope = Math.min(1, time / ATTACK_SECONDS) * (1 - time / seconds) ** 2;
      const phase = 2 * Math.PI * hertz * time;
      note[index] = sample + level * envelope * (Math.sin(phase) + 0.25 * envelope * Math.sin(2 * phase));
    });
  }
  return { samples, sampleRate: SAMPLE_RATE };
}
