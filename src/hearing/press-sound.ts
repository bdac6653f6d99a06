import { SAMPLE_RATE, samplesIn } from "../audio/samples.ts";
import { BANDS, bandLevels, FRAME, HOP, VOICING_SPAN, voicing } from "./frames.ts";

export const LONGEST_PRESS_SECONDS = 60;

/** Takes out a DC offset and rumble, from about 50 Hz down. */
const HIGH_PASS = 1 - (2 * Math.PI * 50) / SAMPLE_RATE;

/** The sound of one press so far, with the level of each band in each frame. */
export class PressSound {
  readonly bands: number[][] = Array.from({ length: BANDS }, () => []);
  readonly #voicings: number[] = [];
  #buffer = new Float32Array(samplesIn(4));
  #length = 0;
  #lastIn?: number;

  get samples(): Float32Array {
    return this.#buffer.subarray(0, this.#length);
  }

  get frames(): number {
    return this.bands[0]?.length ?? 0;
  }

  /** It is costly, and each look at the press asks about the same frames. */
  voicingAt(frame: number): number {
    const value = this.#voicings[frame] ?? voicing(this.samples, frame);
    if (frame * HOP + VOICING_SPAN <= this.#length) this.#voicings[frame] = value;
    return value;
  }

  /** What goes past the longest press is left out. */
  add(chunk: Float32Array): void {
    const length = Math.min(this.#length + chunk.length, samplesIn(LONGEST_PRESS_SECONDS));
    if (length > this.#buffer.length) {
      const larger = new Float32Array(2 * length);
      larger.set(this.samples);
      this.#buffer = larger;
    }
    const buffer = this.#buffer;
    let lastIn = this.#lastIn;
    let lastOut = buffer[this.#length - 1] ?? 0;
    for (let at = this.#length; at < length; at++) {
      const given = chunk[at - this.#length] as number;
      const value = Number.isFinite(given) ? given : 0;
      lastOut = HIGH_PASS * lastOut + value - (lastIn ?? value);
      lastIn = value;
      buffer[at] = lastOut;
    }
    this.#lastIn = lastIn;
    this.#length = length;
    while (this.frames * HOP + FRAME <= length)
      for (const [band, level] of bandLevels(buffer, this.frames).entries()) this.bands[band]?.push(level);
  }
}
