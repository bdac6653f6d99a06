import type { Action, Decision } from "./decision.ts";
import type { Banner, Countdown, DriverName, Muter, NextAlarm } from "./status.ts";
import type { Work } from "./work.ts";

/** Where a recording comes from: the microphone, a file or a browser. */
export interface SoundSource {
  /**
   * Delivers 16 kHz mono samples. Resolves when there is no more sound, or when `signal` aborts, after
   * handing over what it still holds. Rejects when the source fails.
   */
  record(onSound: (samples: Float32Array) => void, signal: AbortSignal): Promise<void>;
}

/** How a recording began with no button. */
export interface Wake {
  /** By a wake phrase, by a word that needs none while a bell rings, or by the answer to a question back. */
  by: "phrase" | "bell" | "answer";
  phrase?: string;
  /** Where the phrase ended, in seconds since listening began. */
  at: number;
  /** The speaker is going on, so no chime sounds. */
  goesOn: boolean;
  /** No pause was found after the phrase, so the recording begins with it. */
  leads?: boolean;
  /** It may have been other words, so what follows must be confirmed. */
  doubtful?: boolean;
}

/** What the recogniser made of one press. */
export interface Heard {
  text: string;
  /** What the quick tiers made of it while the readings were weighed. Typed text and silence have none. */
  decision?: Decision;
  /** It may not have been meant for Pika, so it goes to no slower tier and to no server. */
  overheard?: boolean;
}

/** A question for the bigger model, and what it said. */
export interface Exchange {
  question: string;
  answer: string;
}

/** Everything that drivers and actors can tell the chart. */
export type PikaEvent =
  /** With no `sound`, Pika's own microphone is recorded. */
  | { type: "button.pressed"; sound?: SoundSource; wake?: Wake }
  | { type: "button.released" }
  | { type: "wake.heard"; wake: Wake; sound: SoundSource }
  /** The speaker of a hands-free recording has finished. */
  | { type: "voice.stopped" }
  | { type: "listener.ready" }
  | { type: "phrases.changed"; handsFree: boolean }
  | { type: "microphone.muted"; by: Muter; muted: boolean }
  | { type: "text.typed"; text: string }
  | { type: "sound.level"; level: number }
  | { type: "words.heard"; text: string }
  | { type: "answer.grew"; text: string }
  /** Show and speak `text` once Pika is free. */
  | { type: "notice.posted"; text: string }
  /** Put a message on the idle screen, or with no `banner` take it off. */
  | { type: "banner.changed"; id: string; banner?: Banner }
  | { type: "agenda.changed"; timers: Countdown[]; nextAlarm?: NextAlarm }
  | { type: "bell.due"; label: string }
  | { type: "delayed.due"; actions: Action[] }
  | { type: "volume.changed"; volume: number; muted: boolean }
  | { type: "driver.ready"; driver: DriverName }
  | { type: "driver.outdated"; driver: DriverName }
  | { type: "models.outdated" };

/** What carrying out a Decision came to. */
export interface Outcome {
  reply: string;
  /** False when any part of it failed. */
  ok: boolean;
  /** A question back that only the skill could foresee, such as "Which timer?". */
  clarify?: Decision;
  /** How to mend a failure; too long to be spoken. */
  hint?: string;
  /** What would take it back. */
  undo?: Action[];
  /** If a language model asked for it: the record of its calls. */
  work?: Work;
}
