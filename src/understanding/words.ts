import { foldCharacters } from "../grammar/fold.ts";
import { withDigits } from "../grammar/numbers.ts";
import { FILLERS } from "./language.ts";

export interface Word {
  /** In lower case, with no apostrophe. Numbers are digits: "25", "1.5", "7:30". */
  text: string;
  /** Punctuation stood before it. */
  afterPause: boolean;
}

const ORDINALS = "first second third fourth fifth sixth seventh eighth ninth".split(" ");

const REWRITES: readonly [RegExp, string][] = [
  [/½/g, " 1/2"],
  [/¼/g, " 1/4"],
  [/¾/g, " 3/4"],
  [/(\d) +1\/2\b/g, "$1 and a half"],
  [/\b1\/2\b/g, "half"],
  [/\b1\/4\b/g, "quarter"],
  [/\b3\/4\b/g, "3 quarters"],
  [/(?<![a-z])([ap])\. ?m\b\.?/g, "$1m"],
  [/\bo.? ?clock\b/g, "oclock"],
  [/\bdo n['’]t\b/g, "dont"],
  [/\bper cent\b/g, "percent"],
  [/(?<=\d),(?=\d{3}(?!\d))/g, ""],
  [/(?<=^|\s)\.(?=\d)/g, "0."],
  [/(?<=^|\s)[-−](?=\d)/g, "minus "],
];

function wordsOfPhrase(phrase: string): string[] {
  const pieces = phrase
    .split(/(\d+(?:[:./]\d+)*)/)
    .flatMap((piece, index) => (index % 2 ? [piece] : foldCharacters(piece).split(" ")))
    .filter((word) => word && !FILLERS.has(word));
  const text = withDigits(pieces)
    .join(" ")
    .replace(/\b(the|my|to|turn)( \1\b)+/g, "$1")
    .replace(/(\d) point (\d+)/g, "$1.$2")
    .replace(/\bpoint (\d+)(?= hour| minute)/g, "0.$1")
    .replace(/(\d) ([ap]) m\b/g, "$1 $2m");
  return text ? text.split(" ") : [];
}

export function toWords(sentence: string): Word[] {
  return REWRITES.reduce((text, [from, to]) => text.replace(from, to), sentence.toLowerCase())
    .replace(/\b([1-9])(?:st|nd|rd|th)\b/g, (_, digit) => `${ORDINALS[digit - 1]}`)
    .split(/[,;!?…—]|\.(?!\d)/)
    .flatMap((phrase) => wordsOfPhrase(phrase).map((text, index) => ({ text, afterPause: index === 0 })));
}

export const textOf = (words: readonly { text: string }[]): string => words.map((word) => word.text).join(" ");

const searches = new Map<string, RegExp>();

/** Whether `text` holds one of these whole words or phrases, given as a regular expression. */
export function holds(text: string, phrases: string | undefined): boolean {
  if (!phrases) return false;
  let search = searches.get(phrases);
  if (!search) {
    search = new RegExp(`(?<![^ ])(?:${phrases})(?![^ ])`);
    searches.set(phrases, search);
  }
  return search.test(text);
}
