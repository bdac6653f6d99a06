/** The alphabet of the automaton: lower-case letters, digits and single spaces. */
import { NUMBER_WORDS } from "./numbers.ts";

const { signs, point, minus } = NUMBER_WORDS;

/** Unicode does not take these apart as it does "é". */
const PLAIN_LETTERS: Record<string, string> = {
  ø: "o",
  æ: "ae",
  œ: "oe",
  ß: "ss",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ı: "i",
};

/** Folds case, accents and punctuation, each character on its own, so that it also serves pieces of a word. */
export function foldCharacters(text: string): string {
  return text
    .replace(/['’‘`´ʼ]/g, "")
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}\p{Cf}]/gu, "")
    .replace(/[øæœßłđðþı]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replace(/[^\p{L}\p{N}]/gu, (sign) => (signs[sign] ? ` ${signs[sign]} ` : " "));
}

/** Folds a whole text, keeping what its punctuation says about numbers. Spaces at its ends are kept. */
export function fold(text: string): string {
  const spelt = text
    .replace(/(?<=\d),(?=\d{3}(?!\d))/g, "")
    .replace(/(?<=\d)\.(?=\d)/g, ` ${point} `)
    .replace(/(?<=^|\s)\.(?=\d)/g, `0 ${point} `)
    .replace(/(?<=^|\s)[-−](?=\d)/g, `${minus[0]} `);
  return foldCharacters(spelt).replace(/\d+/g, " $& ").replace(/ +/g, " ");
}
