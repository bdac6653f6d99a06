import { concatenate } from "./samples.ts";

/** On each side of the filter's centre. With the window below, what would alias is 70 dB down. */
const ZERO_CROSSINGS = 24;
/** The share of the lower rate's band that is kept; the filter rolls off in the rest. */
const PASSBAND = 0.9;
/** Rates with no small common ratio use the nearest of this many filters. */
const MAX_PHASES = 1024;

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

/** A windowed sinc for an output sample that lies `fraction` of the way from one input sample to the next. */
function filterAt(fraction: number, reach: number, cutoff: number): Float32Array {
  const taps = Float32Array.from({ length: 2 * reach }, (_, tap) => {
    const distance = tap - (reach - 1) - fraction;
    const angle = Math.PI * distance * cutoff;
    const turn = (Math.PI * distance) / reach;
    const blackman = 0.42 + 0.5 * Math.cos(turn) + 0.08 * Math.cos(2 * turn);
    return blackman * (angle === 0 ? 1 : Math.sin(angle) / angle);
  });
  const gain = taps.reduce((sum, tap) => sum + tap, 0);
  return taps.map((tap) => tap / gain);
}

/** Changes the rate of a mono stream. How the stream is cut into chunks does not change the result. */
export class Resampler {
  readonly #from: number;
  readonly #to: number;
  readonly #cutoff: number;
  readonly #reach: number;
  readonly #phases: number;
  readonly #filters: (Float32Array | undefined)[] = [];
  #held: Float32Array;
  /** Where the next output sample lies between two input samples, in parts of `#to`. */
  #remainder = 0;

  constructor(fromRate: number, toRate: number) {
    for (const rate of [fromRate, toRate])
      if (!Number.isInteger(rate) || rate < 1000 || rate > 768_000) throw new RangeError(`Not a sample rate: ${rate}`);
    const divisor = greatestDivisor(fromRate, toRate);
    this.#from = fromRate / divisor;
    this.#to = toRate / divisor;
    this.#cutoff = PASSBAND * Math.min(1, toRate / fromRate);
    this.#reach = Math.ceil(ZERO_CROSSINGS / this.#cutoff);
    this.#phases = Math.min(this.#to, MAX_PHASES);
    this.#held = new Float32Array(this.#reach - 1);
  }

  /** Returns all the output that `samples` completes. About 2 ms is held back. */
  push(samples: Float32Array): Float32Array {
    if (this.#from === this.#to) return samples;
    const input = concatenate([this.#held, samples]);
    const width = 2 * this.#reach;
    const output = new Float32Array(Math.ceil((input.length * this.#to) / this.#from) + 1);
    let start = 0;
    let count = 0;
    while (start + width <= input.length) {
      const filter = this.#filter(Math.floor((this.#remainder * this.#phases) / this.#to));
      let sum = 0;
      for (let tap = 0; tap < width; tap++) sum += (filter[tap] as number) * (input[start + tap] as number);
      output[count++] = sum;
      const moved = this.#remainder + this.#from;
      start += Math.floor(moved / this.#to);
      this.#remainder = moved % this.#to;
    }
    this.#held = input.slice(start);
    return output.slice(0, count);
  }

  /** Ends the stream, and returns what was held back. */
  flush(): Float32Array {
    return this.push(new Float32Array(this.#from === this.#to ? 0 : this.#reach));
  }

  #filter(phase: number): Float32Array {
    this.#filters[phase] ??= filterAt(phase / this.#phases, this.#reach, this.#cutoff);
    return this.#filters[phase];
  }
}

/** Changes the rate of a whole recording. */
export function resample(samples: Float32Array, fromRate: number, toRate: number): Float32Array {
  const resampler = new Resampler(fromRate, toRate);
  return concatenate([resampler.push(samples), resampler.flush()]);
}
