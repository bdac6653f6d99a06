import { Fourier } from "./fourier.ts";

const FRAME = 512;
const HOP = FRAME / 2;
const BINS = HOP + 1;
/** Noise is only turned down this far. Taking out more harms the words too. */
const LEAST_GAIN = 0.35;
/** How much of the last frame's clean power is taken as the guess for this one. */
const MEMORY = 0.85;
/** The mean power of noise in a bin, from the level that a quarter of all the frames stay below. */
const MEAN_OVER_QUARTILE = 2.5;

const WINDOW = new Float64Array(FRAME).map((_, at) => Math.sin((Math.PI * (at + 0.5)) / FRAME));
const fourier = new Fourier(FRAME);

/** A mild Wiener filter for steady noise. */
export function denoise(samples: Float32Array): Float32Array {
  const frames = Array.from({ length: Math.ceil(samples.length / HOP) + 1 }, (_, frame) => {
    const real = WINDOW.map((weight, at) => weight * (samples[(frame - 1) * HOP + at] ?? 0));
    const imaginary = new Float64Array(FRAME);
    fourier.forward(real, imaginary);
    const power = new Float32Array(BINS).map((_, bin) => (real[bin] as number) ** 2 + (imaginary[bin] as number) ** 2);
    return { real, imaginary, power };
  });
  const noise = new Float32Array(BINS).map((_, bin) => {
    const powers = new Float32Array(frames.map(({ power }) => power[bin] as number)).sort();
    return MEAN_OVER_QUARTILE * (powers[frames.length >> 2] as number) + 1e-12;
  });

  const clean = new Float32Array((frames.length + 1) * HOP);
  const before = new Float32Array(BINS);
  const gains = new Float32Array(BINS);
  for (const [frame, { real, imaginary, power }] of frames.entries()) {
    for (let bin = 0; bin < BINS; bin++) {
      const heard = (power[bin] as number) / (noise[bin] as number);
      const expected = MEMORY * (before[bin] as number) + (1 - MEMORY) * Math.max(0, heard - 1);
      const gain = expected / (1 + expected);
      before[bin] = gain * gain * heard;
      gains[bin] = LEAST_GAIN + (1 - LEAST_GAIN) * gain;
    }
    for (let bin = 0; bin < FRAME; bin++) {
      const gain = gains[Math.min(bin, FRAME - bin)] as number;
      real[bin] = (real[bin] as number) * gain;
      imaginary[bin] = (imaginary[bin] as number) * gain;
    }
    fourier.backward(real, imaginary);
    for (let at = 0, to = frame * HOP; at < FRAME; at++, to++)
      clean[to] = (clean[to] as number) + ((real[at] as number) * (WINDOW[at] as number)) / FRAME;
  }
  return clean.subarray(HOP, HOP + samples.length);
}
