/** The first and cheapest stage of waking: where in the room's sound someone begins to speak. */
import { samplesIn } from "../../audio/samples.ts";
import type { Span } from "../find-speech.ts";
import { bandLevels, framesIn, HOP, VOICING_SPAN, voicing } from "../frames.ts";
import type { Room } from "./room.ts";

/** Up to 800 Hz, where vowels are strong, and plates, bells and chimes are weak. */
const LOW_BANDS = 3;
const BACKGROUND = { frames: framesIn(3), share: 0.25, renewedEvery: 8, lowestDb: -50 };
const SMOOTHING = 3;
const SPAN = Math.ceil(VOICING_SPAN);
/** A voice rises this far above the background, in decibels, and repeats itself this closely. */
const VOICE = { rise: 6, voicing: 0.45 };
/** Over other talk, a new speaker shows as a jump above all that came shortly before. */
const JUMP = { rise: 4, from: framesIn(0.55), to: framesIn(0.12) };
const REMEMBERED = framesIn(2);
const PAUSE = samplesIn(0.28);
const BETWEEN_STARTS = samplesIn(0.45);
const SHORTEST_WORD_FRAMES = 4;

/** Speech that may begin with a phrase. */
export interface Opening extends Span {
  /** A pause follows it. Otherwise the speaker is still going on. */
  paused: boolean;
  /** How far it rose above the background, in decibels. */
  rise: number;
  /** How far it rose above the loudest sound of the two seconds before it. */
  standsOut: number;
}

export class Voices {
  /** Where a voice was last heard. */
  lastVoice = Number.NEGATIVE_INFINITY;
  /** How far the sound is above the background now, in decibels. */
  rise = 0;
  readonly #levels = Array.from({ length: LOW_BANDS }, () => new Float32Array(BACKGROUND.frames));
  readonly #rises: number[] = [];
  /** The latest places where a voice was heard. */
  readonly #voiced: number[] = [];
  #background: number[] = [];
  #frame = 0;
  #lastStart = Number.NEGATIVE_INFINITY;
  #starts: { start: number; voiced: number; offered: number; rise: number; before: number }[] = [];

  /** An opening is offered at each pause, and when it has lasted for `longest` samples. */
  constructor(
    private readonly room: Room,
    private readonly longest: number,
  ) {}

  /** The openings that the room's new sound has brought. */
  catchUp(): Opening[] {
    const openings: Opening[] = [];
    for (; this.#frame * HOP + SPAN <= this.room.now; this.#frame++) {
      const at = this.#frame * HOP;
      const sound = this.room.between(at, at + SPAN);
      this.#measure(sound);
      if (this.rise >= VOICE.rise && voicing(sound, 0) >= VOICE.voicing) this.#noteVoice(at);
      if (this.#starts.length > 0) openings.push(...this.#openingsAt(at));
    }
    return openings;
  }

  firstVoiceAfter(place: number): number {
    return this.#voiced.find((at) => at >= place) ?? place;
  }

  #measure(sound: Float32Array): void {
    const levels = bandLevels(sound, 0);
    let rise = 0;
    for (const [band, history] of this.#levels.entries()) {
      const level = levels[band] as number;
      history[this.#frame % BACKGROUND.frames] = level;
      if (this.#frame % BACKGROUND.renewedEvery === 0) {
        const sorted = history.slice(0, this.#frame + 1).sort();
        const quiet = sorted[Math.floor(BACKGROUND.share * sorted.length)] as number;
        this.#background[band] = Math.max(BACKGROUND.lowestDb, quiet);
      }
      rise += Math.max(0, level - (this.#background[band] as number)) / LOW_BANDS;
    }
    this.rise += (rise - this.rise) / SMOOTHING;
    if (this.#rises.push(this.rise) > REMEMBERED) this.#rises.shift();
  }

  #noteVoice(at: number): void {
    const loudestOfLast = (frames: number): number => Math.max(0, ...this.#rises.slice(-frames, -JUMP.to));
    const jumps = this.rise >= loudestOfLast(JUMP.from) + JUMP.rise;
    if (at - this.lastVoice >= PAUSE || (jumps && at - this.#lastStart >= BETWEEN_STARTS)) {
      this.#starts.push({ start: at, voiced: 0, offered: 0, rise: 0, before: loudestOfLast(REMEMBERED) });
      this.#lastStart = at;
    }
    this.lastVoice = at;
    if (this.#voiced.push(at) > BACKGROUND.frames) this.#voiced.shift();
    for (const start of this.#starts) [start.voiced, start.rise] = [start.voiced + 1, Math.max(start.rise, this.rise)];
  }

  #openingsAt(at: number): Opening[] {
    const paused = at - this.lastVoice >= PAUSE;
    const isOver = ({ start }: { start: number }): boolean => at - start >= this.longest;
    const due = this.#starts.filter(
      (one) => (paused || isOver(one)) && one.voiced - one.offered >= SHORTEST_WORD_FRAMES,
    );
    for (const one of due) one.offered = one.voiced;
    this.#starts = this.#starts.filter((one) => !isOver(one));
    return due.map(({ start, rise, before }) => ({
      start,
      rise,
      standsOut: rise - before,
      end: paused ? this.lastVoice + SPAN : at,
      paused,
    }));
  }
}
