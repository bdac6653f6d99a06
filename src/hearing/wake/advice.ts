import { fold } from "../../grammar/fold.ts";
import { COMMON_WORDS } from "../language.ts";
import { soundsOf } from "../sounds-like.ts";

const FEWEST = { syllables: 2, sounds: 5 };

/** Why a phrase would often wake Pika by mistake, if it would. */
export function flawOf(phrase: string): "short" | "common" | undefined {
  const sounds = soundsOf(phrase);
  const syllables = sounds.filter((sound) => /^[AEIOU]/.test(sound)).length;
  if (syllables < FEWEST.syllables || sounds.length < FEWEST.sounds) return "short";
  const words = fold(phrase).trim().split(" ");
  return words.length < 4 && words.every((word) => COMMON_WORDS.has(word)) ? "common" : undefined;
}
