import type { Driver } from "../../machines/link.ts";
import type { Reply, Status } from "../../machines/status.ts";
import type { Speaker } from "../audio/speaker.ts";
import { atVolume } from "../audio/volume.ts";
import { pause, untilAborted } from "../base/waiting.ts";
import { type Chime, chimeSound } from "./chime-sounds.ts";
import type { VoiceSettings } from "./settings.ts";

const BELL_PAUSE_MS = 700;
/** An alarm must wake its owner whatever was done to the volume the night before. */
const LOWEST_BELL_VOLUME = 50;

const REPLY_CHIMES: Partial<Record<Reply["kind"], Chime>> = {
  done: "done",
  notice: "done",
  failed: "error",
  fault: "error",
};

function chimeBetween(before: Status, now: Status): Chime | undefined {
  if (now.state === "RECORDING") return before.state === "RECORDING" ? undefined : "listening";
  const isNew = now.reply?.id !== before.reply?.id || now.reply?.kind !== before.reply?.kind;
  return isNew && now.reply ? REPLY_CHIMES[now.reply.kind] : undefined;
}

/** Plays the short sounds, and the bell for as long as something rings. */
export function chimesDriver({
  speaker,
  settings,
}: {
  speaker: Speaker;
  settings: Pick<VoiceSettings, "voice">;
}): Driver {
  return async (link) => {
    const failure = Promise.withResolvers<never>();
    let latest: Status | undefined;
    let current = new AbortController();
    let playing: Promise<unknown> = Promise.resolve();

    async function play(chime: Chime, volume: number, signal: AbortSignal): Promise<void> {
      if ((await speaker.isPresent()) && !signal.aborted)
        await speaker.play(atVolume(chimeSound(chime), volume), signal);
    }

    async function ring(signal: AbortSignal): Promise<void> {
      while (!signal.aborted) {
        await play("bell", Math.max(latest?.volume ?? 0, LOWEST_BELL_VOLUME), signal);
        await pause(BELL_PAUSE_MS, signal);
      }
    }

    function replaceSound(sound: (signal: AbortSignal) => Promise<void>): void {
      current.abort();
      current = new AbortController();
      const signal = AbortSignal.any([link.signal, current.signal]);
      playing = playing.then(() => sound(signal)).catch(failure.reject);
    }

    link.watch((status) => {
      const before = latest;
      latest = status;
      const rang = before?.ringing !== undefined;
      if (status.ringing !== undefined) {
        if (!rang) replaceSound(ring);
        return;
      }
      if (rang) current.abort();
      const chime = before && chimeBetween(before, status);
      if (chime && settings.voice.chimes && !status.muted) replaceSound((signal) => play(chime, status.volume, signal));
    });
    link.ready();
    try {
      await Promise.race([untilAborted(link.signal), failure.promise]);
    } finally {
      current.abort();
      await playing;
    }
  };
}
