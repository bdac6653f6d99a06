/** The versions of a clip that a model is given. A small model errs differently on each, so together they err less. */
import type { Clip } from "./clip.ts";
import { denoise } from "./denoise.ts";
import { resample } from "./resample.ts";
import { powerOf, SAMPLE_RATE, samplesIn } from "./samples.ts";

const LEVEL = 0.1;
/** Longer clips get only half of the versions: they cost more, and have more words to go by. */
const SHORT = samplesIn(4);

/** The speech with so many seconds before and after it. Silence makes up for what the clip lacks. */
function framed({ samples, speech }: Clip, before: number, after: number): Float32Array {
  const start = speech.start - samplesIn(before);
  const sound = samples.subarray(Math.max(0, start), speech.end + samplesIn(after));
  const gain = LEVEL / (Math.sqrt(powerOf(sound)) || 1);
  const version = new Float32Array(speech.end + samplesIn(after) - start);
  version.set(sound, Math.max(0, -start));
  return version.map((value) => value * gain);
}

function inSilence(samples: Float32Array, before: number, after: number): Float32Array {
  const padded = new Float32Array(samplesIn(before) + samples.length + samplesIn(after));
  padded.set(samples, samplesIn(before));
  return padded;
}

export const plain = (clip: Clip): Float32Array => framed(clip, 0.3, 0.55);

const quieter = (clip: Clip): Float32Array => framed({ ...clip, samples: denoise(clip.samples) }, 0.5, 0.75);

function brighter(clip: Clip): Float32Array {
  const samples = clip.samples.map((value, at) => value - 0.7 * (clip.samples[at - 1] ?? 0));
  return inSilence(framed({ ...clip, samples }, 0.25, 0.55), 0.15, 0.25);
}

const slower = (clip: Clip): Float32Array => inSilence(resample(framed(clip, 0.44, 0.55), SAMPLE_RATE, 17_200), 0, 0.2);
const faster = (clip: Clip): Float32Array => inSilence(resample(framed(clip, 0.22, 0.7), SAMPLE_RATE, 14_800), 0.2, 0);

export function varied(clip: Clip): Float32Array[] {
  const isShort = clip.speech.end - clip.speech.start <= SHORT;
  return [quieter, brighter, ...(isShort ? [slower, faster] : [])].map((version) => version(clip));
}
