import { Resampler } from "../../audio/resample.ts";
import { concatenate, SAMPLE_RATE, samplesIn } from "../../audio/samples.ts";

const PACKET_SAMPLES = samplesIn(0.04);
/** It stays open this long after a press, so that the next one does not lose its first word. */
const KEEP_OPEN_MS = 120_000;

/** Why this browser's microphone can't be used, if that is known before trying. */
export function whyForbidden(): string | undefined {
  return isSecureContext && navigator.mediaDevices ? undefined : "Browsers forbid the microphone on plain HTTP.";
}

export function whyFailed(error: unknown): string {
  const name = error instanceof DOMException ? error.name : "";
  if (name === "NotAllowedError") return "This browser does not allow the microphone.";
  return name === "NotFoundError" ? "This computer has no microphone." : "This browser can't open its microphone.";
}

/** The browser's microphone. Sound leaves it only between `start` and `stop`. */
export class Microphone {
  private opening?: Promise<{ context: AudioContext; stream: MediaStream }>;
  private closer?: ReturnType<typeof setTimeout>;
  private recording?: { resampler: Resampler; held: Float32Array };

  constructor(private readonly send: (packet: Int16Array<ArrayBuffer>) => void) {}

  /** Resolves with the way to start recording. */
  async open(): Promise<() => void> {
    this.keepOpen();
    this.opening ??= this.connect();
    try {
      const { context } = await this.opening;
      await context.resume();
      return () => {
        this.recording = { resampler: new Resampler(context.sampleRate, SAMPLE_RATE), held: new Float32Array() };
      };
    } catch (error) {
      this.opening = undefined;
      throw error;
    }
  }

  stop(): void {
    if (this.recording) this.flush(concatenate([this.recording.held, this.recording.resampler.flush()]));
    this.recording = undefined;
    this.keepOpen();
  }

  close(): void {
    const opened = this.opening;
    this.opening = undefined;
    opened?.then(
      ({ context, stream }) => {
        for (const track of stream.getTracks()) track.stop();
        void context.close();
      },
      () => {},
    );
  }

  private keepOpen(): void {
    clearTimeout(this.closer);
    this.closer = setTimeout(() => this.close(), KEEP_OPEN_MS);
  }

  private async connect(): Promise<{ context: AudioContext; stream: MediaStream }> {
    const context = new AudioContext();
    try {
      await context.audioWorklet.addModule(new URL("microphone.worklet.js", import.meta.url));
      const node = new AudioWorkletNode(context, "microphone", { channelCount: 1, channelCountMode: "explicit" });
      node.port.onmessage = ({ data }) => this.take(data);
      // The node puts out silence, but some browsers run only what leads to the speaker.
      node.connect(context.destination);
      // Noise suppression is tuned for human ears, and costs a recogniser words.
      const stream = await navigator.mediaDevices.getUserMedia({ audio: { noiseSuppression: false } });
      for (const track of stream.getTracks()) track.onended = () => this.close();
      context.createMediaStreamSource(stream).connect(node);
      return { context, stream };
    } catch (error) {
      void context.close();
      throw error;
    }
  }

  private take(samples: Float32Array): void {
    if (!this.recording) return;
    const held = concatenate([this.recording.held, this.recording.resampler.push(samples)]);
    if (held.length >= PACKET_SAMPLES) this.flush(held);
    this.recording.held = held.length >= PACKET_SAMPLES ? new Float32Array() : held;
  }

  private flush(samples: Float32Array): void {
    this.send(Int16Array.from(samples, (sample) => Math.max(-1, Math.min(1, sample)) * 32_767));
  }
}
