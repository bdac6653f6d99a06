/** A speech model writes something for any sound. These tell what it made up from what was said. */
import type { Reading } from "../../machines/decision.ts";
import { has } from "./language.ts";

/** The murmur of a crowd rises less than this above its own background, in decibels. So does a voice that is lost in it. */
export const FAINT = 11.5;

const MARKS = /\[[^\]]*\]|\([^)]*\)|\*[^*]*\*|<[^>]*>|♪[^♪]*♪?|[^\p{L}\p{N}]/gu;

export const isNoWords = (text: string): boolean => has("stock_words", text.toLowerCase().replace(MARKS, ""));

export const scoreEachWord = ({ text, score }: Reading): number => score / text.split(" ").length;

/** The model was unsure of its words, so the right ones may be others. */
export const isGarbled = (reading: Reading): boolean => scoreEachWord(reading) < -0.4;

export const isMadeUp = (reading: Reading, contrast: number): boolean =>
  scoreEachWord(reading) < (contrast < FAINT + 1.5 ? -0.8 : -3);
