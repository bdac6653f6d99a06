/** What follows from a phrase's sounds alone. */
import { samplesIn } from "../../audio/samples.ts";
import { difference, soundsOf, totalOf } from "../sounds-like.ts";

const SECONDS_A_SOUND = 0.085;
const MOST_WORDS = 8;

/** About how long it takes to say, in samples. */
export const lengthOf = (phrase: string): number => samplesIn(SECONDS_A_SOUND * soundsOf(phrase).length);

const unlikeness = (heard: string[], wanted: string[]): number =>
  totalOf(difference(heard, wanted)) / Math.max(1, wanted.length);

/** The first words of `text` that sound most like `phrase`: how unlike it they are, their length, and the words after them. */
export function openingLike(phrase: string, text: string) {
  const wanted = soundsOf(phrase);
  let best = { unlike: 1, length: 0 };
  let heard: string[] = [];
  for (const word of [...text.matchAll(/[\p{L}\p{N}'’]+/gu)].slice(0, MOST_WORDS)) {
    const length = word.index + word[0].length;
    heard = soundsOf(text.slice(0, length));
    const unlike = unlikeness(heard, wanted);
    if (unlike < best.unlike) best = { unlike, length };
  }
  const shared = Math.min(heard.length, wanted.length);
  return {
    ...best,
    rest: text.slice(best.length).replace(/^[^\p{L}\p{N}]+/u, ""),
    /** For a text that is still growing. */
    unlikeSoFar: unlikeness(heard.slice(0, shared), wanted.slice(0, shared)),
  };
}

/** Anything this near to a phrase might wake Pika. */
const NEAR = 0.35;

/** The phrases that some words of `text` sound like. */
export function phrasesIn(text: string, phrases: readonly string[]): string[] {
  const words = text.split(/\s+/).map(soundsOf);
  return phrases.filter((phrase) => {
    const wanted = soundsOf(phrase);
    return words.some((_, at) => {
      const heard: string[] = [];
      return words.slice(at, at + MOST_WORDS).some((word) => {
        heard.push(...word);
        return Math.abs(heard.length - wanted.length) <= 2 && unlikeness(heard, wanted) <= NEAR;
      });
    });
  });
}

/** `text` without the phrase that it begins with, if it begins with one. */
export function withoutPhrase(text: string, phrases: readonly string[]): string {
  const [nearest] = phrases.map((phrase) => openingLike(phrase, text)).sort((a, b) => a.unlike - b.unlike);
  return nearest && nearest.unlike <= NEAR ? nearest.rest : text;
}
