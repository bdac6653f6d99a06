/** Mono sound, with samples from -1 to 1. */
export interface Sound {
  samples: Float32Array;
  sampleRate: number;
}

/** Where sound goes: a sound card, a WAV file or a browser. */
export interface Speaker {
  /** False when nothing would be heard, which is a normal set-up: nothing need be synthesised then. */
  isPresent(): Promise<boolean>;
  /** Resolves when the sound has been played, or at once, and silent, when `signal` aborts. */
  play(sound: Sound, signal: AbortSignal): Promise<void>;
}
