import { preference } from "./preference.ts";

/** Plays Pika's chimes and replies. */
export class Loudspeaker {
  readonly wanted = preference("speaker");
  private context?: AudioContext;
  private readonly playing = new Map<number, AudioBufferSourceNode>();

  constructor(private readonly onListening: (on: boolean) => void) {}

  /** Call it from a click or a key: browsers allow sound only after one. */
  wake(): void {
    if (this.wanted.isOn()) {
      this.context ??= new AudioContext();
      void this.context.resume();
    } else for (const id of this.playing.keys()) this.hush(id);
    this.announce();
  }

  announce(): void {
    this.onListening(this.wanted.isOn() && this.context !== undefined);
  }

  play(message: ArrayBuffer): void {
    const [id = 0, sampleRate = 0] = new Uint32Array(message, 0, 2);
    const samples = new Int16Array(message, 8);
    if (!this.context || samples.length === 0) return;
    const buffer = new AudioBuffer({ length: samples.length, sampleRate });
    buffer.copyToChannel(
      Float32Array.from(samples, (sample) => sample / 32_768),
      0,
    );
    const source = new AudioBufferSourceNode(this.context, { buffer });
    source.connect(this.context.destination);
    source.onended = () => this.playing.delete(id);
    this.playing.set(id, source);
    source.start();
  }

  hush(id: number): void {
    this.playing.get(id)?.stop();
  }
}
