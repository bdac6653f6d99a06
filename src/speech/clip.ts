/** Cuts out and levels the sound that a model is given. */
import type { Span } from "./find-speech.ts";
import { concatenate, powerOf, samplesIn } from "./samples.ts";

export const CLIP = {
  /** Soft sounds begin and end a sentence, and they hide in the noise. */
  before: samplesIn(0.3),
  after: samplesIn(0.55),
  /** Given less than this, Moonshine says a word twice. */
  shortest: samplesIn(1.2),
  level: 0.1,
};

/** Given more than this, a small model begins to skip words. */
export const LONGEST_CLIP = samplesIn(14);
const SHORTEST_PIECE = samplesIn(5);
const LONGEST_PIECE = samplesIn(11);

/** The bursts with their margins, joined where those overlap. So a long pause becomes a short one. */
function padded(bursts: readonly Span[], within: Span): Span[] {
  const spans: Span[] = [];
  for (const burst of bursts) {
    const start = Math.max(within.start, burst.start - CLIP.before);
    const end = Math.min(within.end, burst.end + CLIP.after);
    const last = spans.at(-1);
    if (start >= end || burst.end <= within.start || burst.start >= within.end) continue;
    if (last && start <= last.end) last.end = end;
    else spans.push({ start, end });
  }
  return spans;
}

export const clipLength = (bursts: readonly Span[], within: Span): number =>
  padded(bursts, within).reduce((length, { start, end }) => length + end - start, 0);

export function clip(samples: Float32Array, bursts: readonly Span[], within: Span): Float32Array {
  const sound = concatenate(padded(bursts, within).map(({ start, end }) => samples.subarray(start, end)));
  const gain = CLIP.level / (Math.sqrt(powerOf(sound)) || 1);
  const levelled = new Float32Array(Math.max(sound.length, CLIP.shortest));
  for (let at = 0; at < sound.length; at++) levelled[at] = (sound[at] as number) * gain;
  return levelled;
}

/** Where to end a piece of long speech that begins at `start`: in the longest pause, or else at the quietest moment. */
export function pieceEnd(samples: Float32Array, bursts: readonly Span[], start: number): number {
  const lengthTo = (end: number): number => clipLength(bursts, { start, end });
  const pauses = bursts
    .slice(1)
    .map((burst, at) => ({ start: (bursts[at] as Span).end, end: burst.start }))
    .filter((pause) => lengthTo(pause.start) >= SHORTEST_PIECE && lengthTo(pause.end) <= LONGEST_PIECE)
    .sort((a, b) => b.end - b.start - (a.end - a.start));
  if (pauses[0]) return Math.round((pauses[0].start + pauses[0].end) / 2);

  const step = samplesIn(0.04);
  let quietest = { end: samples.length, power: Number.POSITIVE_INFINITY };
  for (let end = start + SHORTEST_PIECE; end < samples.length && lengthTo(end) <= LONGEST_PIECE; end += step) {
    const power = powerOf(samples.subarray(end - step, end + step));
    if (lengthTo(end) >= SHORTEST_PIECE && power < quietest.power) quietest = { end, power };
  }
  return quietest.end;
}
