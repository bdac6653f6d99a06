import type { Phones } from "./dictionary.ts";
import { isVowel, pronounce } from "./pronounce.ts";

/** A Piper voice knows only the way in which eSpeak wrote down its training text: the British or the American. */
export type Notation = "british" | "american";

const pairs = (table: string): Map<string, string> =>
  new Map(table.split(" ").map((pair) => pair.split("=") as [string, string]));

const SHARED =
  "CH=tʃ DH=ð G=ɡ HH=h JH=dʒ NG=ŋ R=ɹ SH=ʃ TH=θ Y=j ZH=ʒ " +
  "AA=ɑː AH=ʌ AH0=ə AO=ɔː AW=aʊ AY=aɪ EH=ɛ ER=ɜː EY=eɪ IH=ɪ IY=iː IY0=i OY=ɔɪ UH=ʊ UW=uː";

const SOUNDS: Record<Notation, Map<string, string>> = {
  british: pairs(`${SHARED} AE=a OW=əʊ ER0=ə`),
  american: pairs(`${SHARED} AE=æ OW=oʊ ER0=ɚ`),
};

const BRITISH_BEFORE_R = pairs("EH=eə IH=iə IY=iə UH=ʊə AY=aɪə AW=aʊə");

/** Small words carry no stress inside a sentence. */
const UNSTRESSED = new Set(
  (
    "am an and are as at be been but by can could for from had has have he her his i i'd i'll i'm i've if in is it " +
    "it's its of or shall she should than that their there they was we were will with would you you're your"
  ).split(" "),
);
const HALF_STRESSED = new Set("about him how into me my our them us what when where which who".split(" "));

/** Before a consonant, and before a vowel. */
const WEAK_FORMS = new Map([
  ["a", ["ɐ", "ɐ"]],
  ["an", ["ɐn", "ɐn"]],
  ["the", ["ðə", "ðɪ"]],
  ["to", ["tə", "tʊ"]],
]);

function britishVowel(phones: Phones, index: number, spelling: string): string | undefined {
  const vowel = phones[index]?.slice(0, 2) ?? "";
  const next = phones[index + 1] ?? "";
  if (next === "R" && !isVowel(phones[index + 2])) return BRITISH_BEFORE_R.get(vowel);
  if (next === "R" && vowel === "EH" && /air|are|ari|ere/.test(spelling)) return "eə";
  // CMUdict's speakers say "lot" and "cloth" with the vowels of "palm" and "thought"; the spelling tells them apart.
  if (vowel === "AA" && /o|wh?a|qua/.test(spelling)) return "ɒ";
  if (vowel === "AO" && next !== "R" && !/a[luw]|ough|wat/.test(spelling)) return "ɒ";
  return undefined;
}

function transcribe(phones: Phones, spelling: string, notation: Notation, vowelFollows: boolean): string {
  const sounds = SOUNDS[notation];
  const british = notation === "british";
  const written = phones.map((phone, index) => {
    const beforeVowel = index === phones.length - 1 ? vowelFollows : isVowel(phones[index + 1]);
    if (phone === "R" && british && !beforeVowel) return "";
    if (!isVowel(phone)) return sounds.get(phone) ?? phone.toLowerCase();
    const stress = phone.endsWith("1") ? "ˈ" : phone.endsWith("2") ? "ˌ" : "";
    if (phone === "AH0" && index === 0) return "ɐ";
    const vowel =
      (british && britishVowel(phones, index, spelling)) || sounds.get(phone) || sounds.get(phone.slice(0, 2));
    return stress + vowel + (phone.startsWith("ER") && beforeVowel ? "ɹ" : "");
  });
  return written.join("");
}

const PAUSE = /^[.,;:!?]$/;

/** `words` is the output of `sayable`. The result is IPA, with the punctuation that the voice turns into pauses. */
export function toPhonemes(words: string, notation: Notation): string {
  const tokens = words.match(/[A-Za-z]+(?:'[A-Za-z]+)*|[.,;:!?]/g) ?? [];
  const phones = tokens.map((token) => (PAUSE.test(token) ? [] : pronounce(token)));
  const written = tokens.map((token, index) => {
    if (PAUSE.test(token)) return token;
    const word = token.toLowerCase();
    const next = phones[index + 1] ?? [];
    const last = next.length === 0;
    if (word === "a" && (last || (token === "A" && phones[index - 1]?.length))) return " ˈeɪ";
    const weak = last ? undefined : WEAK_FORMS.get(word)?.[Number(isVowel(next[0]))];
    const full = weak ?? transcribe(phones[index] ?? [], word, notation, isVowel(next[0]));
    if (last || /^[A-Z]{2}/.test(token)) return ` ${full}`;
    if (UNSTRESSED.has(word)) return ` ${full.replace(/[ˈˌ]/g, "")}`;
    return ` ${HALF_STRESSED.has(word) ? full.replace("ˈ", "ˌ") : full}`;
  });
  return written.join("").trim();
}
