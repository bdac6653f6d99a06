import type { Link } from "../../machines/link.ts";
import type { Reply } from "../../machines/status.ts";
import type { Speaker } from "../audio/speaker.ts";
import { atVolume } from "../audio/volume.ts";
import { nextPieceLength } from "./sentences.ts";
import type { Voice } from "./voice.ts";

/** The chart's speaker actor: says `status.reply` sentence by sentence while it grows, and resolves at its end. */
export async function speakReply({ voice, speaker }: { voice: Voice; speaker: Speaker }, link: Link): Promise<void> {
  if (!voice.enabled) return;
  const silence = new AbortController();
  const signal = AbortSignal.any([link.signal, silence.signal]);
  let reply: Reply | undefined;
  let volume = 0;
  let wake = (): void => {};
  signal.addEventListener("abort", () => wake());
  link.watch((status) => {
    if (status.muted || status.volume === 0 || (reply && !status.reply)) silence.abort();
    ({ reply, volume } = status);
    wake();
  });

  const nextChange = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
    });

  async function* pieces(): AsyncGenerator<string> {
    let taken = "";
    while (!signal.aborted) {
      const text = reply?.text ?? "";
      // A fault, or another model, may replace an answer half-way.
      if (!text.startsWith(taken)) taken = "";
      const rest = text.slice(taken.length);
      const length = nextPieceLength(rest, reply?.complete ?? false);
      taken += rest.slice(0, length);
      if (rest.slice(0, length).trim()) yield rest.slice(0, length).trim();
      else if (length > 0) continue;
      else if (reply?.complete) return;
      else await nextChange();
    }
  }

  if (signal.aborted || !(await speaker.isPresent())) return;
  let failure: unknown;
  let playing: Promise<void> = Promise.resolve();
  try {
    for await (const piece of pieces()) {
      // The next sentence is made while the last one plays.
      const sound = await voice.synthesise(piece, signal);
      await playing;
      if (signal.aborted || sound.samples.length === 0) continue;
      playing = speaker.play(atVolume(sound, volume), signal).catch((error) => {
        failure = error;
        silence.abort();
      });
    }
  } catch (error) {
    if (!signal.aborted) failure = error;
  }
  await playing;
  if (failure) throw failure;
}
