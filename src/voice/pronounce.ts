import { lookUp, type Phones } from "./dictionary.ts";

export const isVowel = (phone: string | undefined): boolean => phone !== undefined && /\d$/.test(phone);

const weakened = (phones: Phones): Phones => phones.map((phone) => phone.replace("1", "2"));

/** Letter by letter, with the stress on the last. */
function spell(letters: string): Phones {
  const names = [...letters].map((letter) => (letter === "a" ? ["EY1"] : (lookUp(letter) ?? [])));
  return names.flatMap((name, index) => (index < names.length - 1 ? weakened(name) : name));
}

function withS(stem: Phones): Phones {
  const last = stem.at(-1) ?? "";
  if (/^(S|Z|SH|ZH|CH|JH)$/.test(last)) return [...stem, "IH0", "Z"];
  return [...stem, /^(P|T|K|F|TH)$/.test(last) ? "S" : "Z"];
}

function withEd(stem: Phones): Phones {
  const last = stem.at(-1) ?? "";
  if (/^[TD]$/.test(last)) return [...stem, "IH0", "D"];
  return [...stem, /^(P|K|F|TH|S|SH|CH)$/.test(last) ? "T" : "D"];
}

const followedBy =
  (ending: string) =>
  (stem: Phones): Phones => [...stem, ...ending.split(" ")];

const ENDINGS: [string, (stem: Phones) => Phones][] = [
  ["'s", withS],
  ["s", withS],
  ["es", withS],
  ["ed", withEd],
  ["ing", followedBy("IH0 NG")],
  ["er", followedBy("ER0")],
  ["est", followedBy("IH0 S T")],
  ["ly", followedBy("L IY0")],
  ["ness", followedBy("N AH0 S")],
  ["less", followedBy("L AH0 S")],
  ["able", followedBy("AH0 B AH0 L")],
  ["ish", followedBy("IH0 SH")],
  ["y", followedBy("IY0")],
];

const BEGINNINGS = Object.entries({ un: "AH2 N", re: "R IY2", de: "D IY2", pre: "P R IY2", non: "N AA2 N" });

/** A known word with up to `depth` endings or beginnings. */
function derive(word: string, depth: number): Phones | undefined {
  const known = lookUp(word);
  if (known || depth === 0) return known;
  for (const [ending, attach] of ENDINGS) {
    const stem = word.slice(0, -ending.length);
    if (!word.endsWith(ending) || stem.length < 3) continue;
    const spellings = /^[aeiy]/.test(ending) ? [`${stem}e`, stem, stem.replace(/(.)\1$/, "$1")] : [stem];
    for (const spelling of new Set([...spellings, stem.replace(/i$/, "y")])) {
      const phones = derive(spelling, depth - 1);
      if (phones) return attach(phones);
    }
  }
  for (const [beginning, phones] of BEGINNINGS) {
    const rest =
      word.startsWith(beginning) && word.length > beginning.length + 3 && lookUp(word.slice(beginning.length));
    if (rest) return [...phones.split(" "), ...rest];
  }
  return undefined;
}

function compound(word: string): Phones | undefined {
  for (let cut = word.length - 4; cut >= 3; cut--) {
    const first = lookUp(word.slice(0, cut));
    const second = first && derive(word.slice(cut), 1);
    if (first && second) return [...first, ...weakened(second)];
  }
  return undefined;
}

/** A consonant and a silent e, which make the vowel before them long. */
const SILENT_E = "(?=[^aeiouwxy]e[sd]?$)";

/** Spelling to sound: at each letter, the first rule that fits is taken. */
const RULES = Object.entries({
  tion: "SH AH N",
  sion: "ZH AH N",
  ture$: "CH ER",
  ous$: "AH S",
  "(?<=[^aeiou])le$": "AH L",
  igh: "AY",
  tch: "CH",
  sch: "S K",
  "ch(?=[rl])": "K",
  ch: "CH",
  sh: "SH",
  th: "TH",
  ph: "F",
  zh: "ZH",
  wh: "W",
  "^kn": "N",
  "^wr": "R",
  "ck|cc(?![eiy])|kh": "K",
  "dge?": "JH",
  gh: "G",
  ng: "NG",
  "n(?=k)": "NG",
  qu: "K W",
  "c(?=[eiy])": "S",
  "g(?=e$|y|en)": "JH",
  "^x": "Z",
  x: "K S",
  "(?<=[aeiou])h(?![aeiouy])": "",
  "y(?=[aeiou])": "Y",
  "ee|ea|ie|ey$": "IY",
  "ai|ay|ei|ey": "EY",
  "oo|ue$|ew|eu": "UW",
  "oa|ow$|oe$": "OW",
  "ou|ow": "AW",
  "oi|oy": "OY",
  "au|aw": "AO",
  "ar(?![aeiouyr])": "AA R",
  "or(?![aeiouyr])": "AO R",
  "[eiuy]r(?![aeiouyr])": "ER",
  [`a${SILENT_E}`]: "EY",
  [`[iy]${SILENT_E}`]: "AY",
  [`o${SILENT_E}|o$|o(?=[^aeiouxy][aeiou])`]: "OW",
  [`u${SILENT_E}|u$|u(?=[^aeiouxy]?[aeiou])`]: "UW",
  "(?<=[aeiouy].*[^aeiou])e(?=s?$)": "",
  "[eiy]$|i(?=[aou])": "IY",
  a$: "AH",
  a: "AE",
  e: "EH",
  "[iy]": "IH",
  o: "AA",
  u: "AH",
  "[cq]": "K",
  h: "HH",
  j: "JH",
}).map(([pattern, phones]) => ({ pattern: new RegExp(pattern, "y"), phones: phones ? phones.split(" ") : [] }));

function soundOut(word: string): Phones {
  const phones: Phones = [];
  for (let at = 0; at < word.length; ) {
    const rule = RULES.find(({ pattern }) => {
      pattern.lastIndex = at;
      return pattern.test(word);
    });
    for (const phone of rule?.phones ?? [word.charAt(at).toUpperCase()]) {
      if (phone !== phones.at(-1)) phones.push(phone);
    }
    at = rule ? rule.pattern.lastIndex : at + 1;
  }
  const vowels = phones.flatMap((phone, index) => (/^[AEIOU]/.test(phone) ? [index] : []));
  const stressed = vowels.at(/([aio]|ic|ion)s?$/.test(word) ? -2 : -3) ?? vowels[0];
  return phones.map((phone, index) => {
    if (!vowels.includes(index)) return phone;
    if (index === stressed) return `${phone}1`;
    return /^(AE|EH|AA)$/.test(phone) ? "AH0" : `${phone}0`;
  });
}

/** Short capitals that are said as letters, though the dictionary knows them as words. */
const INITIALS = /^(US|UN|AI|AM|PM|ID|LED|IP|OS|ETA|ISS|AC|AD|LA)$/;

/** `word` holds only ASCII letters and apostrophes. */
export function pronounce(word: string): Phones {
  const lower = word.toLowerCase();
  const letters = lower.replaceAll("'", "");
  const capitals = /^([A-Z]{2,})('?s)?$/.exec(word);
  if (capitals?.[1]) {
    const [, initials, plural] = capitals;
    const known = INITIALS.test(initials) ? undefined : lookUp(initials.toLowerCase());
    const phones = known ?? (initials.length <= 5 ? spell(initials.toLowerCase()) : undefined);
    if (phones) return plural ? withS(phones) : phones;
  }
  if (!/[aeiouy]/.test(letters)) return lookUp(lower) ?? spell(letters);
  return derive(lower, 2) ?? compound(letters) ?? soundOut(letters);
}
