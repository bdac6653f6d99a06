/** The rate at which Pika hears. */
export const SAMPLE_RATE = 16_000;

export const samplesIn = (seconds: number): number => Math.round(seconds * SAMPLE_RATE);

export function concatenate(chunks: readonly Float32Array[]): Float32Array {
  const whole = new Float32Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}

/** The mean of the squares. */
export function powerOf(samples: Float32Array): number {
  let sum = 0;
  for (let index = 0; index < samples.length; index++) sum += (samples[index] as number) ** 2;
  return samples.length > 0 ? sum / samples.length : 0;
}

const FULL_SCALE = 2 ** 15;

/** From 16-bit little-endian samples. */
export function fromPcm(bytes: Uint8Array): Float32Array {
  return new Float32Array(new Int16Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 1)).map(
    (it) => it / FULL_SCALE,
  );
}

/** To 16-bit little-endian samples. What is too loud is clipped. */
export function toPcm(samples: Float32Array): Buffer {
  const scaled = samples.map((it) => Math.max(-FULL_SCALE, Math.min(FULL_SCALE - 1, Math.round(it * FULL_SCALE))));
  return Buffer.from(new Int16Array(scaled).buffer);
}
