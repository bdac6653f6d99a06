/** Decides which model hears what: short speech is heard twice, and long speech piece by piece. */
import type { Decision } from "../../machines/decision.ts";
import type { AnswerKind } from "../grammar/pattern.ts";
import { clip, clipLength, LONGEST_CLIP, pieceEnd } from "./clip.ts";
import type { Span, Speech } from "./find-speech.ts";
import type { Recogniser } from "./recogniser.ts";
import type { Found } from "./search.ts";
import { type Understand, weigh } from "./weigh.ts";

export interface Ears {
  /** Pika's own model, which can be steered. */
  steered?: Recogniser;
  /** sherpa-onnx, with the owner's model if one is named. */
  sherpa: Recogniser;
  /** The owner's model writes all that is not a command. */
  preferSherpa: boolean;
}

/** Serves one press, and keeps the pieces of long speech that it has finished. */
export class Transcriber {
  readonly #pieces: { end: number; text: Promise<string> }[] = [];

  constructor(
    private readonly ears: Ears,
    private readonly press: { understand: Understand; missing?: AnswerKind; signal: AbortSignal },
  ) {}

  async transcribe(samples: Float32Array, speech: Speech, signal: AbortSignal): Promise<Decision> {
    const whole = { start: speech.earliest, end: samples.length };
    if (clipLength(speech.bursts, whole) > LONGEST_CLIP) return this.#long(samples, speech, signal);
    return this.#short(clip(samples, speech.bursts, whole), signal);
  }

  async #short(samples: Float32Array, signal: AbortSignal): Promise<Decision> {
    const { steered, sherpa, preferSherpa } = this.ears;
    const { understand, missing } = this.press;
    if (steered) {
      const decision = await weigh(await steered.recognise({ samples, steer: true, missing }, signal), understand);
      if (!preferSherpa || decision.readings?.chosen === "steered") return decision;
    }
    return weigh(await sherpa.recognise({ samples }, signal), understand);
  }

  async #long(samples: Float32Array, { bursts, earliest }: Speech, signal: AbortSignal): Promise<Decision> {
    const read = async (within: Span, until: AbortSignal): Promise<string> =>
      (await this.ears.sherpa.recognise({ samples: clip(samples, bursts, within) }, until)).free.text;
    const rest = (): Span => ({ start: this.#pieces.at(-1)?.end ?? earliest, end: samples.length });
    while (clipLength(bursts, rest()) > LONGEST_CLIP) {
      const { start } = rest();
      const end = pieceEnd(samples, bursts, start);
      const before = this.#pieces.at(-1)?.text;
      const text = Promise.resolve(before).then(
        async (words = "") => `${words} ${await read({ start, end }, this.press.signal)}`,
      );
      this.#pieces.push({ end, text });
    }
    const last = rest();
    const text = `${await this.#pieces.at(-1)?.text} ${await read(last, signal)}`.trim();
    const found: Found = { free: { text, score: 0 }, steered: [] };
    return weigh(found, this.press.understand);
  }
}
