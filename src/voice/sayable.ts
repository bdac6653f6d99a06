import { toOrdinal, toWords, toWordsOrdinal } from "number-to-words";

const MONTHS = "January|February|March|April|May|June|July|August|September|October|November|December";
const NUMBER = String.raw`\d+(?:\.\d+)?`;

/** Each name is in the plural; the singular drops its first final s. */
const UNITS: Record<string, string> = {
  "°C": "degrees Celsius",
  "°F": "degrees Fahrenheit",
  "°": "degrees",
  "km/h": "kilometers per hour",
  "m/s": "meters per second",
  "km/s": "kilometers per second",
  mph: "miles per hour",
  kWh: "kilowatt hours",
  km: "kilometers",
  cm: "centimeters",
  mm: "millimeters",
  m: "meters",
  mi: "miles",
  ft: "feet",
  kg: "kilograms",
  mg: "milligrams",
  g: "grams",
  lb: "pounds",
  lbs: "pounds",
  oz: "ounces",
  ml: "milliliters",
  mL: "milliliters",
  L: "liters",
  tsp: "teaspoons",
  tbsp: "tablespoons",
  h: "hours",
  min: "minutes",
  ms: "milliseconds",
  kW: "kilowatts",
  W: "watts",
  V: "volts",
  K: "kelvin",
  Hz: "hertz",
  MHz: "megahertz",
  GHz: "gigahertz",
  kB: "kilobytes",
  MB: "megabytes",
  GB: "gigabytes",
};
const CURRENCIES: Record<string, [string, string]> = {
  $: ["dollars", "cents"],
  "€": ["euros", "cents"],
  "£": ["pounds", "pence"],
};
const SYMBOLS: Record<string, string> = {
  "%": "percent",
  "&": "and",
  "+": "plus",
  "=": "equals",
  "×": "times",
  "*": "times",
  "÷": "divided by",
  "±": "plus or minus",
  "≈": "about",
  "~": "about",
  "<": "less than",
  ">": "more than",
  "@": "at",
  "²": "squared",
  "³": "cubed",
  "^": "to the power of",
  "√": "the square root of",
  π: "pi",
};
const ABBREVIATIONS: Record<string, string> = {
  "e.g.": "for example",
  "i.e.": "that is",
  "etc.": "et cetera",
  "vs.": "versus",
  "approx.": "about",
  "Mr.": "Mister",
  "Mrs.": "Missus",
  "Ms.": "Miz",
  "Dr.": "Doctor",
  "Prof.": "Professor",
  "St.": "Saint",
  "Mt.": "Mount",
  "Jr.": "Junior",
};
const LETTERS: Record<string, string> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", Ø: "O", ł: "l", Ł: "L", đ: "d", ı: "i" };

const anyKeyOf = (table: object): string =>
  Object.keys(table)
    .sort((a, b) => b.length - a.length)
    .map((key) => key.replace(/[.*+^$]/g, "\\$&"))
    .join("|");

const digitByDigit = (digits: string): string => [...digits].map((digit) => toWords(digit)).join(" ");
const whole = (digits: string): string =>
  digits.length > 15 || /^0\d/.test(digits) ? digitByDigit(digits) : toWords(digits).replaceAll(",", "");
const counted = (amount: string, plural: string): string =>
  `${amount} ${amount === "1" ? plural.replace("feet", "foot").replace(/s\b/, "") : plural}`;

/** The second half of a year or of a time. */
const pair = (digits: string): string => (digits.startsWith("0") ? `oh ${toWords(Number(digits))}` : toWords(digits));

function year(digits: string): string {
  const [century, rest] = [digits.slice(0, 2), digits.slice(2)];
  if (/^.00/.test(digits)) return whole(digits);
  return `${toWords(century)} ${rest === "00" ? "hundred" : pair(rest)}`;
}

function time(hour: string, minute: string, half: string | undefined): string {
  const onTheHour = half ? "" : Number(hour) > 12 || Number(hour) === 0 ? "hundred" : "o'clock";
  return `${toWords(Number(hour))} ${minute === "00" ? onTheHour : pair(minute)}${half ?? ""}`;
}

function fromRoman(numeral: string): number {
  const values = [...numeral].map((letter) => ({ I: 1, V: 5 })[letter] ?? 10);
  return values.reduce((sum, value, index) => sum + (value < (values[index + 1] ?? 0) ? -value : value), 0);
}

function fraction(top: string, bottom: string): string {
  if (bottom === "2" && top === "1") return "one half";
  return `${toWords(top)} ${bottom === "4" ? "quarter" : toWordsOrdinal(bottom)}${top === "1" ? "" : "s"}`;
}

function money(sign: string, amount: string, scale: string | undefined): string {
  const [unit, hundredth] = CURRENCIES[sign] as [string, string];
  const [, units, cents] = /^(\d+)\.(\d\d)$/.exec(amount) ?? [];
  if (scale) return `${amount}${scale} ${unit}`;
  if (!units || !cents) return counted(amount, unit);
  return counted(units, unit) + (cents === "00" ? "" : ` and ${counted(String(Number(cents)), hundredth)}`);
}

type Rewrite = [RegExp, string | ((match: string, ...groups: string[]) => string)];

/** In order: each may leave digits for a later one. */
const REWRITES: Rewrite[] = [
  [/[’‘]/g, "'"],
  [/℃|º ?C\b|° C\b/g, "°C"],
  [/℉|º ?F\b|° F\b/g, "°F"],
  [/(\d) ?([½¼¾⅓⅔])/g, "$1 $2"],
  [/[^²³]+/g, (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").replaceAll("⁄", "/")],
  [new RegExp(anyKeyOf(LETTERS), "g"), (letter) => LETTERS[letter] ?? ""],
  [new RegExp(String.raw`\b(?:${anyKeyOf(ABBREVIATIONS)})`, "g"), (short) => ABBREVIATIONS[short] ?? ""],
  [/\b[ap]\.m\.(?= [A-Z]|$)/g, "$&."],
  [/\b(War|Part|Chapter|Type) ([IVX]{1,5})\b/g, (_, name, numeral) => `${name} ${fromRoman(numeral)}`],
  [/(?<=\b[A-Z][a-z]+ )(?:[IVX]{2,5})\b/g, (numeral) => `the ${toOrdinal(fromRoman(numeral))}`],
  [/(\d) ?([ap])(?:\.m\.|m\b)/gi, (_, digit, half) => `${digit} ${half.toUpperCase()}M`],
  [/\b(?:[A-Z]\.){2,}/g, (initials) => initials.replaceAll(".", "")],
  [/\b([A-Z])\.(?= [A-Z])/g, "$1"],
  [/https?:\/\//g, ""],
  [/\b\d+(?:\.\d+){2,}/g, (dotted) => dotted.replaceAll(".", " dot ")],
  [/(?<=[a-z])\.(?=[a-z]{2})/g, " dot "],
  [
    /\b(\d{4})-(0[1-9]|1[0-2])-([0-3]\d)\b/g,
    (_, y, month, day) => `${MONTHS.split("|")[Number(month) - 1]} ${Number(day)}, ${y}`,
  ],
  [new RegExp(String.raw`\b(${MONTHS}) ([1-3]?\d)\b(?![:.,]\d)`, "g"), (_, month, day) => `${month} ${toOrdinal(day)}`],
  [new RegExp(String.raw`\b([1-3]?\d) (${MONTHS})\b`, "g"), (_, day, month) => `the ${toOrdinal(day)} of ${month}`],
  [/(?<=\d ?)–(?= ?\d)|(?<=(?<![\d-])\d+)-(?=\d+(?![\d-]))/g, " to "],
  [/(?<![\w)])[-−–](?=[$€£]?\.?\d)|−|(?<=\d )-(?= \d)/g, " minus "],
  [/\b([01]?\d|2[0-4]):([0-5]\d)\b( [AP]M)?/g, (_, hour, minute, half) => time(hour, minute, half)],
  [/(?<![\d.,$€£])\b(1[1-9]\d0|20\d0)s\b/g, (_, digits) => `${year(digits)}s`.replace(/ys$/, "ies")],
  [/\b([2-9]0)s\b/g, (_, digits) => toWords(digits).replace(/y$/, "ies")],
  [
    new RegExp(String.raw`(?<![.,$€£])\b(1[1-9]\d\d|20\d\d)\b(?![.,]\d| ?(?:${anyKeyOf(UNITS)}|%|kelvin)(?!\w))`, "g"),
    (digits) => year(digits),
  ],
  [/(?<=\d),(?=\d{3}\b)/g, ""],
  [/(?<![\w.])\.(?=\d)/g, "0."],
  [
    new RegExp(`([$€£])(${NUMBER})( (?:thousand|[mb]illion|trillion))?`, "g"),
    (_, sign, amount, scale) => money(sign, amount, scale),
  ],
  [/(?<=\d) (?=[1-9]\/[2-9]\b)/g, " and "],
  [/(?<![\d/])([1-9])\/([2-9]|10)(?![\d/])/g, (_, top, bottom) => fraction(top, bottom)],
  [
    new RegExp(`(?<!\\d)(${NUMBER}) ?(${anyKeyOf(UNITS)})([²³])?(?![\\w'])`, "g"),
    (_, amount, unit, power) => counted(amount, (power ? (power === "²" ? "square " : "cubic ") : "") + UNITS[unit]),
  ],
  [/#(?=\d)/g, "number "],
  [/(?<=\d ?)x(?= ?\d)/g, " times "],
  [/(?<=\d )\/(?= \d)/g, " divided by "],
  [new RegExp(anyKeyOf(SYMBOLS), "g"), (symbol) => ` ${SYMBOLS[symbol]} `],
  [/\b(\d{1,15})(?:st|nd|rd|th)\b/g, (_, digits) => toWordsOrdinal(digits).replaceAll(",", "")],
  [
    /(\d+)(?:\.(\d+))?/g,
    (_, units, decimals) => ` ${whole(units)}${decimals ? ` point ${digitByDigit(decimals)}` : ""} `,
  ],
  [/[()—–]| - |\n/g, ", "],
  [/(?<=[a-z]{3})(?=[A-Z][a-z])/g, " "],
  [/[^A-Za-z'.,;:!?]+/g, " "],
  [/[A-Za-z]{40}/g, "$& "],
  [/ ?([.,;:!?])[ .,;:!?]*/g, "$1 "],
  [/^[ .,;:!?]+| +$/g, ""],
];

/** Writes out numbers, times, units and signs. Only ASCII letters, apostrophes, spaces and pauses are left. */
export function sayable(text: string): string {
  return REWRITES.reduce((said, [pattern, replacement]) => said.replace(pattern, replacement as string), text);
}
