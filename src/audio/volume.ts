import type { Sound } from "./speaker.ts";

/** `volume` is from 0 to 100. Squaring it makes its steps sound about equal. */
export function atVolume({ samples, sampleRate }: Sound, volume: number): Sound {
  const gain = (volume / 100) ** 2;
  return { samples: samples.map((sample) => sample * gain), sampleRate };
}
