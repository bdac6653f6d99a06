/** Records one press, and works on it at each pause, so that little or nothing is left to do at the release. */
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Heard, SoundSource } from "../../machines/events.ts";
import { powerOf, SAMPLE_RATE, samplesIn } from "../audio/samples.ts";
import { unlessAborted } from "../base/abortable.ts";
import { pause, untilAborted } from "../base/waiting.ts";
import { findSpeech, type Span, type Speech } from "./find-speech.ts";
import { LONGEST_PRESS_SECONDS, PressSound } from "./press-sound.ts";

export interface Press {
  sound: SoundSource;
  /** Aborts when the button is let go. */
  released: AbortSignal;
  /** Aborts when the press is cancelled. */
  signal: AbortSignal;
  /** From 0 to 1, about 15 times a second. */
  onLevel?(level: number): void;
  /** The words so far, at each pause. */
  onWords?(text: string): void;
}

export type Transcribe = (samples: Float32Array, speech: Speech, signal: AbortSignal) => Promise<Heard>;

const LOOK_EVERY = samplesIn(1 / 16);
/** Quiet for this long is a pause. */
const PAUSE = samplesIn(0.3);
/** Speech this near the release is still going on: the lips close for nearly as long in "lamp purple". */
const MID_WORD = samplesIn(0.18);
const LONGEST_TAIL_MS = 500;
/** The edges of speech shift a little as more of the background is heard. */
const DRIFT = samplesIn(0.15);
/** Sound that arrives at once is taken in by slices, so that the event loop keeps turning. */
const SLICE = samplesIn(1);
const METER_DB = { empty: -60, full: -12 };

const extentOf = ({ bursts }: Speech): Span => ({ start: bursts[0]?.start ?? 0, end: bursts.at(-1)?.end ?? 0 });

function levelOf(samples: Float32Array): number {
  const share = (10 * Math.log10(powerOf(samples)) - METER_DB.empty) / (METER_DB.full - METER_DB.empty);
  return Math.min(1, Math.max(0, share));
}

/** The first look at a recording runs several times slower than later ones, so it is taken before READY. */
export function rehearse(): void {
  const buzz = (at: number): number => (((at * (120 + at / 400)) / SAMPLE_RATE) % 1) * Math.sin(at / 1500) ** 8;
  const captured = new PressSound();
  captured.add(new Float32Array(samplesIn(1.5)).map((_, at) => buzz(at + 1500)));
  findSpeech(captured);
}

interface Attempt {
  extent: Span;
  result: Promise<Heard>;
  stopper: AbortController;
}

export async function hearPress(press: Press, transcribe: Transcribe): Promise<Heard> {
  const { sound, released, signal, onLevel, onWords } = press;
  const captured = new PressSound();
  const backlog: Float32Array[] = [];
  const stopRecording = new AbortController();
  let attempt: Attempt | undefined;
  let lookedAt = 0;

  function attemptAt(speech: Speech): Attempt {
    const extent = extentOf(speech);
    if (attempt && extent.start >= attempt.extent.start - DRIFT && extent.end <= attempt.extent.end + DRIFT)
      return attempt;
    attempt?.stopper.abort();
    const stopper = new AbortController();
    const begun = { extent, stopper, result: transcribe(captured.samples, speech, stopper.signal) };
    begun.result.then(
      ({ text }) => text && !stopper.signal.aborted && onWords?.(text),
      () => {
        // What fails during a pause is tried again.
        if (attempt === begun) attempt = undefined;
      },
    );
    attempt = begun;
    return begun;
  }

  const quietAfter = (speech: Speech): number => captured.samples.length - extentOf(speech).end;
  const isMidWord = (speech: Speech | undefined): boolean => speech !== undefined && quietAfter(speech) < MID_WORD;

  function onSound(chunk: Float32Array): void {
    if (stopRecording.signal.aborted || backlog.length > 0 || chunk.length > SLICE) {
      backlog.push(chunk.slice(0, samplesIn(LONGEST_PRESS_SECONDS)));
      return;
    }
    captured.add(chunk);
    if (captured.samples.length - lookedAt < LOOK_EVERY) return;
    onLevel?.(levelOf(captured.samples.subarray(lookedAt)));
    lookedAt = captured.samples.length;
    const speech = findSpeech(captured);
    if (released.aborted && !isMidWord(speech)) stopRecording.abort();
    else if (speech && quietAfter(speech) >= PAUSE) attemptAt(speech);
  }

  async function stopAfterLastWord(): Promise<void> {
    await untilAborted(released);
    if (!stopRecording.signal.aborted && isMidWord(findSpeech(captured)))
      await pause(LONGEST_TAIL_MS, stopRecording.signal);
    stopRecording.abort();
  }

  async function hear(): Promise<Heard> {
    const recording = sound.record(onSound, stopRecording.signal);
    await Promise.all([recording.finally(() => stopRecording.abort()), stopAfterLastWord()]);
    for (const chunk of backlog) {
      for (let at = 0; at < chunk.length; at += SLICE) {
        await nextTurn();
        captured.add(chunk.subarray(at, at + SLICE));
      }
    }
    if (backlog.length > 0) await nextTurn();
    signal.throwIfAborted();
    const speech = findSpeech(captured);
    return speech ? attemptAt(speech).result : { text: "" };
  }

  try {
    signal.throwIfAborted();
    return await unlessAborted(hear(), signal);
  } finally {
    stopRecording.abort();
    attempt?.stopper.abort();
  }
}
