import type { SoundSource } from "../../../machines/events.ts";
import { fromPcm, samplesIn, toPcm } from "../../audio/samples.ts";
import type { Sound, Speaker } from "../../audio/speaker.ts";
import { PikaError } from "../../base/errors.ts";
import { pause, untilAborted } from "../../base/waiting.ts";

const MAX_SAMPLES = samplesIn(65);

/** The sound of one press, as a browser sends it. */
export class BrowserRecording implements SoundSource {
  private readonly lost = new AbortController();
  private readonly early: Float32Array[] = [];
  private deliver = (samples: Float32Array): void => void this.early.push(samples);
  private length = 0;

  /** Takes 16-bit little-endian samples at 16 kHz. */
  add(bytes: Uint8Array): void {
    this.length += bytes.length >> 1;
    if (this.length <= MAX_SAMPLES) this.deliver(fromPcm(bytes));
  }

  /** Fails the recording, because half of a sentence can mean something else than the whole. */
  breakOff(): void {
    this.lost.abort();
  }

  async record(onSound: (samples: Float32Array) => void, signal: AbortSignal): Promise<void> {
    for (const samples of this.early.splice(0)) onSound(samples);
    this.deliver = onSound;
    await untilAborted(AbortSignal.any([signal, this.lost.signal]));
    this.deliver = () => {};
    if (!this.lost.signal.aborted) return;
    throw new PikaError("browser_lost", "The browser went away while you spoke.", {
      hint: "Check its connection, and say it again.",
    });
  }
}

export interface Audience {
  isListening(): boolean;
  hear(bytes: Uint8Array): void;
  hush(id: number): void;
}

/** Plays in every browser that listens. It keeps time itself, so a stalled browser holds nothing up. */
export function browserSpeaker(audience: Audience): Speaker {
  let lastId = 0;
  return {
    isPresent: async () => audience.isListening(),
    async play(sound: Sound, signal: AbortSignal): Promise<void> {
      if (signal.aborted || !audience.isListening()) return;
      const id = ++lastId;
      audience.hear(Buffer.concat([Buffer.from(Uint32Array.of(id, sound.sampleRate).buffer), toPcm(sound.samples)]));
      await pause((1000 * sound.samples.length) / sound.sampleRate, signal);
      if (signal.aborted) audience.hush(id);
    },
  };
}
