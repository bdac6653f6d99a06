/** The fast Fourier transform of one size, a power of two. */
export class Fourier {
  readonly #cosines: Float64Array;
  readonly #sines: Float64Array;
  readonly #reversed: Uint32Array;

  constructor(readonly size: number) {
    this.#cosines = new Float64Array(size / 2).map((_, at) => Math.cos((2 * Math.PI * at) / size));
    this.#sines = new Float64Array(size / 2).map((_, at) => -Math.sin((2 * Math.PI * at) / size));
    this.#reversed = new Uint32Array(size);
    for (let at = 1; at < size; at++)
      this.#reversed[at] = ((this.#reversed[at >> 1] as number) >> 1) | (at & 1 ? size >> 1 : 0);
  }

  /** In place. */
  forward(real: Float64Array, imaginary: Float64Array): void {
    const { size } = this;
    const cosines = this.#cosines;
    const sines = this.#sines;
    for (let at = 0; at < size; at++) {
      const other = this.#reversed[at] as number;
      if (other <= at) continue;
      const re = real[at] as number;
      const im = imaginary[at] as number;
      real[at] = real[other] as number;
      imaginary[at] = imaginary[other] as number;
      real[other] = re;
      imaginary[other] = im;
    }
    for (let half = 1; half < size; half *= 2) {
      const stride = size / (2 * half);
      for (let start = 0; start < size; start += 2 * half) {
        for (let low = start, turn = 0; low < start + half; low++, turn += stride) {
          const high = low + half;
          const cosine = cosines[turn] as number;
          const sine = sines[turn] as number;
          const re = (real[high] as number) * cosine - (imaginary[high] as number) * sine;
          const im = (real[high] as number) * sine + (imaginary[high] as number) * cosine;
          real[high] = (real[low] as number) - re;
          imaginary[high] = (imaginary[low] as number) - im;
          real[low] = (real[low] as number) + re;
          imaginary[low] = (imaginary[low] as number) + im;
        }
      }
    }
  }

  /** In place, and `size` times too large. */
  backward(real: Float64Array, imaginary: Float64Array): void {
    this.forward(imaginary, real);
  }
}
