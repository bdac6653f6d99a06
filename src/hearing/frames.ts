/** Short-time measures of a recording, from which speech is told from other sound. */

import { SAMPLE_RATE } from "../audio/samples.ts";
import { Fourier } from "./fourier.ts";

export const FRAME = 512;
export const HOP = FRAME / 2;
export const framesIn = (seconds: number): number => Math.round((seconds * SAMPLE_RATE) / HOP);

export const binOf = (hertz: number): number => Math.round((hertz * FRAME) / SAMPLE_RATE);

/** Where vowels are strong, and hum and clatter are weak. */
const BAND_EDGES = [190, 380, 570, 800, 1100, 1500, 2000, 2700, 3600].map(binOf);
export const BANDS = BAND_EDGES.length - 1;

const PITCH_LAGS = { shortest: SAMPLE_RATE / 400, longest: SAMPLE_RATE / 70 };
/** How many samples `voicing` reads. */
export const VOICING_SPAN = FRAME + PITCH_LAGS.longest;
const LOWEST_CHIME = binOf(400);
const PEAK_REACH = 2;

const HANN = new Float64Array(FRAME).map((_, at) => 0.5 - 0.5 * Math.cos((2 * Math.PI * at) / FRAME));
const fourier = new Fourier(FRAME);
const real = new Float64Array(FRAME);
const imaginary = new Float64Array(FRAME);

/** The power in each bin. The array is used again by the next call. */
function spectrumAt(samples: Float32Array, frame: number): Float64Array {
  for (let at = 0; at < FRAME; at++) real[at] = (samples[frame * HOP + at] as number) * (HANN[at] as number);
  fourier.forward(real, imaginary.fill(0));
  for (let bin = 0; bin < HOP; bin++) real[bin] = (real[bin] as number) ** 2 + (imaginary[bin] as number) ** 2;
  return real.subarray(0, HOP);
}

function sum(values: Float64Array, from = 0, to = values.length): number {
  let total = 0;
  for (let at = from; at < to; at++) total += values[at] as number;
  return total;
}

/** The frame's level in each band, in decibels from an arbitrary zero. */
export function bandLevels(samples: Float32Array, frame: number): number[] {
  const spectrum = spectrumAt(samples, frame);
  return BAND_EDGES.slice(1).map((edge, band) => 10 * Math.log10(sum(spectrum, BAND_EDGES[band], edge) + 1e-12));
}

/** The share of the frame's power that lies in two pure notes, above the pitch of a voice. */
export function purity(samples: Float32Array, frame: number): number {
  const spectrum = spectrumAt(samples, frame);
  const total = sum(spectrum, binOf(100));
  spectrum.fill(0, 0, LOWEST_CHIME - PEAK_REACH);
  let notes = 0;
  for (let note = 0; note < 2; note++) {
    const peak = spectrum.indexOf(Math.max(...spectrum));
    const [from, to] = [Math.max(0, peak - PEAK_REACH), Math.min(HOP, peak + PEAK_REACH + 1)];
    notes += sum(spectrum, from, to);
    spectrum.fill(0, from, to);
  }
  return notes / (total || 1);
}

/** The share of the frame's power that lies at the pitch of a voice, below any chime. */
export function depth(samples: Float32Array, frame: number): number {
  const spectrum = spectrumAt(samples, frame);
  return sum(spectrum, binOf(100), LOWEST_CHIME - PEAK_REACH) / (sum(spectrum, binOf(100)) || 1);
}

/** How closely the frame repeats itself at the pitch of a voice, from 0 to 1. */
export function voicing(samples: Float32Array, frame: number): number {
  const sound = samples.subarray(frame * HOP, frame * HOP + VOICING_SPAN);
  let best = 0;
  for (let lag = PITCH_LAGS.shortest; lag <= PITCH_LAGS.longest; lag++) {
    let [shared, early, late] = [0, 0, 0];
    for (let at = 0; at < FRAME && at + lag < sound.length; at += 2) {
      const now = sound[at] as number;
      const later = sound[at + lag] as number;
      shared += now * later;
      early += now * now;
      late += later * later;
    }
    best = Math.max(best, shared / (Math.sqrt(early * late) || 1));
  }
  return best;
}

/** How alike the spectra of two frames are, from 0 to 1. A beep holds its notes, and a voice glides. */
export function likeness(samples: Float32Array, frame: number, other: number): number {
  const first = spectrumAt(samples, frame).slice();
  const second = spectrumAt(samples, other);
  const shared = sum(first.map((power, bin) => Math.sqrt(power * (second[bin] as number))));
  return shared / (Math.sqrt(sum(first) * sum(second)) || 1);
}
