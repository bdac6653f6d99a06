import type { SoundSource } from "../../../machines/events.ts";
import { samplesIn } from "../../audio/samples.ts";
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
    if (this.length > MAX_SAMPLES) return;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.deliver(Float32Array.from({ length: bytes.length >> 1 }, (_, at) => view.getInt16(at * 2, true) / 32_768));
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

function encode(id: number, { samples, sampleRate }: Sound): Uint8Array {
  const view = new DataView(new ArrayBuffer(8 + samples.length * 2));
  view.setUint32(0, id, true);
  view.setUint32(4, sampleRate, true);
  for (let at = 0; at < samples.length; at++) {
    view.setInt16(8 + at * 2, Math.max(-1, Math.min(1, samples[at] as number)) * 32_767, true);
  }
  return new Uint8Array(view.buffer);
}

/** Plays in every browser that listens. It keeps time itself, so a stalled browser holds nothing up. */
export function browserSpeaker(audience: Audience): Speaker {
  let lastId = 0;
  return {
    isPresent: async () => audience.isListening(),
    async play(sound: Sound, signal: AbortSignal): Promise<void> {
      if (signal.aborted || !audience.isListening()) return;
      const id = ++lastId;
      audience.hear(encode(id, sound));
      await pause((1000 * sound.samples.length) / sound.sampleRate, signal);
      if (signal.aborted) audience.hush(id);
    },
  };
}
