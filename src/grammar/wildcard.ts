/** What a wildcard can take from a sentence: whole words, as they were written. */
import { fold } from "./fold.ts";

export const WILDCARD_LIMITS = { words: 30, characters: 300 } as const;

const CLOSING_MARKS = /[\s.,;:!?…]+$/;
const QUOTED = /^["“«]([^"“”«»]+)["”»]$/;

/** A run of characters between spaces, with where it starts and ends in the folded sentence. */
export interface WrittenWord {
  text: string;
  /** Marks that stand alone between it and the word before. */
  lead: string;
  start: number;
  end: number;
}

/** Counts from 1, as the matcher puts a space before the sentence. */
export function writtenWords(sentence: string): WrittenWord[] {
  const words: WrittenWord[] = [];
  let lead = " ";
  for (const text of sentence.split(/\p{White_Space}+/u)) {
    const { length } = fold(text).trim();
    const start = (words.at(-1)?.end ?? 0) + 1;
    if (length) words.push({ text, lead, start, end: start + length });
    lead = length ? " " : `${lead}${text} `;
  }
  return words;
}

/** Each text that a wildcard can take from `start` on, one word more at a time, and where it ends. */
export function spansFrom(words: readonly WrittenWord[], start: number): { written: string; end: number }[] {
  const first = words.findIndex((word) => word.start === start);
  const spans: { written: string; end: number }[] = [];
  let written = "";
  for (const { text, lead, end } of first < 0 ? [] : words.slice(first, first + WILDCARD_LIMITS.words)) {
    written += written ? lead + text : text;
    if (written.length > WILDCARD_LIMITS.characters) break;
    spans.push({ written, end });
  }
  return spans;
}

/** Drops control characters, and the marks that belong to the sentence around the words. */
export const trimmed = (written: string): string =>
  written
    .replace(/\p{Cc}/gu, " ")
    .replace(CLOSING_MARKS, "")
    .replace(QUOTED, "$1")
    .replace(CLOSING_MARKS, "");
