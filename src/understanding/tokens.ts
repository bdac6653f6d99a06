/** Finds the names and values in a sentence, for every tier alike. */
import { COLORS } from "../home/colors.ts";
import type { DeviceInfo } from "../home/device.ts";
import { readDuration } from "./durations.ts";
import { type HomeIndex, keyOf, NOUNS } from "./home-index.ts";
import { holds, textOf, type Word } from "./words.ts";

type Meaning =
  | { kind: "word" }
  | { kind: "device" | "place"; devices: DeviceInfo[] }
  | { kind: "duration" | "number" | "warmth"; value: number }
  | { kind: "color"; color: string };

export type Token = Word & Meaning;
type Found = [length: number, meaning: Meaning];

export const wordToken = (text: string): Token => ({ kind: "word", text, afterPause: false });

const KELVINS = new Map(
  Object.entries({ candle: 1900, candlelight: 1900, warm: 2700, cool: 4000, cold: 4000, daylight: 6500 }),
);
const TWO_WORD_KELVINS = new Map(
  Object.entries({
    "candle light": 1900,
    "warm white": 2700,
    "soft white": 2700,
    "cool white": 4000,
    "cold white": 4000,
    "neutral white": 4000,
    "day light": 6500,
    "daylight white": 6500,
  }),
);

function findName(words: string[], at: number, home: HomeIndex): Found | undefined {
  // A name may be heard as more words than it is written in.
  for (let length = Math.min(home.longest + 2, words.length - at); length > 0; length--) {
    const name = words.slice(at, at + length);
    const key = keyOf(name);
    const stem = key.replace(/s$/, "");
    const place = home.byPlace.get(key) ?? home.byPlace.get(stem);
    // "Garage lights" are the lights of the garage, even if one of them is called "Garage Light".
    const mayBePlural = !NOUNS.has(key) && !home.byPlace.has(keyOf(name.slice(0, -1)));
    const devices = home.byName.get(key) ?? (mayBePlural ? home.byName.get(stem) : undefined);
    if (!place && !devices) continue;
    const after = words.slice(at + length, at + length + 2);
    if (/\d$/.test(key) && holds(after[0] ?? "", "percent|minutes?|hours?|seconds?")) continue;
    if (name.at(-1) === "switch" && holds(after.join(" "), "^(on|off) (the|my|all)")) continue;
    const isWhere = NOUNS.has(after[0] ?? "") || holds(words.slice(Math.max(0, at - 2), at).join(" "), "in");
    if (place && (!devices || isWhere)) return [length, { kind: "place", devices: place }];
    if (devices) return [length, { kind: "device", devices }];
  }
  return undefined;
}

function findValue(words: string[], at: number): Found {
  const word = words[at] ?? "";
  const duration = readDuration(words.slice(at, at + 24));
  if (duration) return [duration.length, { kind: "duration", value: duration.seconds }];
  if (/^\d+(\.\d+)?$/.test(word)) return [1, { kind: "number", value: Number(word) }];
  const pair = TWO_WORD_KELVINS.get(`${word} ${words[at + 1]}`);
  const kelvin = pair ?? KELVINS.get(word);
  if (kelvin) return [pair ? 2 : 1, { kind: "warmth", value: kelvin }];
  const color = [word, word.replace(/d?ish$/, "")].find((name) => Object.hasOwn(COLORS, name));
  return [1, color ? { kind: "color", color } : { kind: "word" }];
}

export function toTokens(sentence: readonly Word[], home: HomeIndex): Token[] {
  const words = sentence.map((word) => word.text);
  const tokens: Token[] = [];
  for (let at = 0; at < words.length; ) {
    const name = findName(words, at, home);
    const value = findValue(words, at);
    const [length, meaning] = name && name[0] >= value[0] ? name : value;
    const text = textOf(sentence.slice(at, at + length));
    tokens.push({ text, afterPause: sentence[at]?.afterPause ?? false, ...meaning });
    at += length;
  }
  return tokens;
}

/** The sentence with "#device", "#duration" and so on in place of its names and values: a word for each token. */
export function shapeOf(tokens: readonly Token[]): string {
  return tokens.map((token) => (token.kind === "word" ? token.text : `#${token.kind}`)).join(" ");
}

/** Whether the tokens before `at` end with one of these phrases. */
export const follows = (tokens: readonly Token[], at: number, phrases: string): boolean =>
  holds(shapeOf(tokens.slice(Math.max(0, at - 4), at)), `(?:${phrases})$`);

/** Whether the tokens after `at` start with one of these phrases. */
export const precedes = (tokens: readonly Token[], at: number, phrases: string): boolean =>
  holds(shapeOf(tokens.slice(at + 1, at + 5)), `^(?:${phrases})`);
