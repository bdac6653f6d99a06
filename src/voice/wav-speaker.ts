import { writeFile } from "node:fs/promises";
import { resample } from "../audio/resample.ts";
import { concatenate } from "../audio/samples.ts";
import type { Speaker } from "../audio/speaker.ts";
import { encodeWav } from "../audio/wav.ts";
import { messageOf, PikaError } from "../base/errors.ts";

const MAX_MINUTES = 30;
const EMPTY_FILE_RATE = 22_050;

/** A speaker that takes no time, and keeps what it is given for a WAV file. */
export function wavSpeaker(path: string): Speaker & { save(): Promise<void> } {
  const parts: Float32Array[] = [];
  let rate: number | undefined;
  let seconds = 0;
  return {
    isPresent: async () => true,
    async play({ samples, sampleRate }, signal): Promise<void> {
      if (signal.aborted) return;
      seconds += samples.length / sampleRate;
      if (seconds > MAX_MINUTES * 60) {
        throw new PikaError("too_much_speech", `A WAV file takes at most ${MAX_MINUTES} minutes of replies.`);
      }
      rate ??= sampleRate;
      parts.push(resample(samples, sampleRate, rate));
    },
    /** Writes all that was played so far. If nothing was, the file is a WAV of no length. */
    async save(): Promise<void> {
      try {
        await writeFile(path, encodeWav({ samples: concatenate(parts), sampleRate: rate ?? EMPTY_FILE_RATE }));
      } catch (cause) {
        throw new PikaError("cannot_save", `I couldn't write ${path}.`, { hint: messageOf(cause), cause });
      }
    },
  };
}
