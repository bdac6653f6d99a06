import type { SoundSource } from "../../../machines/events.ts";
import { samplesIn } from "../../audio/samples.ts";
import { createListeners } from "../../base/listeners.ts";
import { fileSource } from "./file.ts";

/** The simulator's room: the computer's microphone or else silence, for which a recording can stand in. */
export function simulatedRoom(microphone: () => SoundSource, isOptional: () => boolean) {
  const ears = createListeners<Float32Array>();
  let playing = 0;

  const sound: SoundSource = {
    async record(onSound, signal) {
      const unlessPlaying = (samples: Float32Array): void => void (playing > 0 || onSound(samples));
      const stop = ears.add(onSound);
      try {
        await microphone().record(unlessPlaying, signal);
      } catch (error) {
        if (!isOptional()) throw error;
        const silence = fileSource(new Float32Array(samplesIn(1)), { realtime: true });
        while (!signal.aborted) await silence.record(unlessPlaying, signal);
      } finally {
        stop();
      }
    },
  };

  async function play(samples: Float32Array, signal: AbortSignal): Promise<void> {
    playing++;
    await fileSource(samples, { realtime: true }).record(ears.tell, signal);
    playing--;
  }
  return { sound, play };
}
