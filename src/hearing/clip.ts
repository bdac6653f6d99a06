/** Cuts the speech out of a recording. */

import { concatenate, powerOf, samplesIn } from "../audio/samples.ts";
import type { Span } from "./find-speech.ts";

export interface Clip {
  samples: Float32Array;
  /** Where in them the speech lies. */
  speech: Span;
}

/** Soft sounds begin and end a sentence, and they hide in the noise. */
const BEFORE = samplesIn(0.5);
const AFTER = samplesIn(0.75);

/** Given more than this, a small model begins to skip words. */
export const LONGEST_CLIP = samplesIn(14);
const SHORTEST_PIECE = samplesIn(5);
const LONGEST_PIECE = samplesIn(11);

const inside = (bursts: readonly Span[], within: Span): Span[] =>
  bursts
    .map(({ start, end }) => ({ start: Math.max(start, within.start), end: Math.min(end, within.end) }))
    .filter(({ start, end }) => start < end);

/** The longest comes first. */
export const pausesBetween = (bursts: readonly Span[]): Span[] =>
  bursts
    .slice(1)
    .map((burst, at) => ({ start: (bursts[at] as Span).end, end: burst.start }))
    .sort((a, b) => b.end - b.start - (a.end - a.start));

/** The bursts with their margins, joined where those overlap. So a long pause becomes a short one. */
function padded(bursts: readonly Span[], within: Span): Span[] {
  const spans: Span[] = [];
  for (const burst of inside(bursts, within)) {
    const start = Math.max(within.start, burst.start - BEFORE);
    const end = Math.min(within.end, burst.end + AFTER);
    const last = spans.at(-1);
    if (last && start <= last.end) last.end = end;
    else spans.push({ start, end });
  }
  return spans;
}

export const clipLength = (bursts: readonly Span[], within: Span): number =>
  padded(bursts, within).reduce((length, { start, end }) => length + end - start, 0);

export function clip(recording: Float32Array, bursts: readonly Span[], within: Span): Clip {
  const spans = padded(bursts, within);
  const spoken = inside(bursts, within);
  const samples = concatenate(spans.map(({ start, end }) => recording.subarray(start, end)));
  const start = (spoken[0]?.start ?? 0) - (spans[0]?.start ?? 0);
  const after = (spans.at(-1)?.end ?? 0) - (spoken.at(-1)?.end ?? 0);
  return { samples, speech: { start, end: samples.length - after } };
}

/** Where to end a piece of long speech that begins at `start`: in the longest pause, or else at the quietest moment. */
export function pieceEnd(samples: Float32Array, bursts: readonly Span[], start: number): number {
  const lengthTo = (end: number): number => clipLength(bursts, { start, end });
  const pause = pausesBetween(bursts).find(
    (gap) => lengthTo(gap.start) >= SHORTEST_PIECE && lengthTo(gap.end) <= LONGEST_PIECE,
  );
  if (pause) return Math.round((pause.start + pause.end) / 2);

  const step = samplesIn(0.04);
  let quietest = { end: samples.length, power: Number.POSITIVE_INFINITY };
  for (let end = start + SHORTEST_PIECE; end < samples.length && lengthTo(end) <= LONGEST_PIECE; end += step) {
    const power = powerOf(samples.subarray(end - step, end + step));
    if (lengthTo(end) >= SHORTEST_PIECE && power < quietest.power) quietest = { end, power };
  }
  return quietest.end;
}
