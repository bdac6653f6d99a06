/** Cuts a command into the things that it speaks of: "the kitchen lights", "and the fan", "but not the lamp". */
import type { DeviceInfo } from "../home/device.ts";
import { type HomeIndex, keyOf } from "./home-index.ts";
import { isLevelAt } from "./levels.ts";
import type { Sentence, Token } from "./sentence.ts";

export interface Mention {
  names: (Token & { kind: "device" })[];
  places: DeviceInfo[][];
  /** "lamp", "fans". */
  nouns: string[];
  /** Words that pick a device out, but are no whole name in the home: "porch", "ceiling". */
  modifiers: string[];
  scope?: "here" | "home";
  all: boolean;
  both: boolean;
  everything: boolean;
  pronoun: boolean;
  excepted: boolean;
  /** The room that the name before it began with, which settles which of several is meant. */
  near?: DeviceInfo[];
}

/** `vocabulary` has the words that the skill's sentences use. */
function toMention(
  sentence: Sentence,
  excepted: boolean,
  home: HomeIndex,
  vocabulary: ReadonlySet<string>,
  wary: boolean,
): Mention {
  const { tokens, language } = sentence;
  const isNoun = tokens.map(
    ({ kind, text }, at) => kind === "word" && home.nouns.has(text) && !sentence.around(at, "targets.no_noun"),
  );
  const shapes = sentence.shapes.map((shape, at) => (isNoun[at] ? "#noun" : shape));
  const isThing = (at: number): boolean => ["#noun", "#device", "#place"].includes(shapes[at] ?? "");

  /** Whether the word at `at` stands where a name would. */
  function isModifier(at: number): boolean {
    const token = tokens[at];
    if (token?.kind === "number") {
      if (isLevelAt(sentence, at) || sentence.precedes(at, "names.unit") || token.value >= 1000) return false;
      return isThing(at - 1) || isThing(at + 1) || sentence.around(at, "targets.naming_number");
    }
    if (token?.kind !== "word" || home.nouns.has(token.text) || token.text.includes(":")) return false;
    const isIn = (key: string): boolean => language.words(key).has(token.text);
    const isOfName =
      home.byWord.has(home.singular(token.text)) && (isThing(at + 1) || sentence.follows(at, "targets.determiner"));
    if (
      !wary &&
      vocabulary.has(token.text) &&
      !isOfName &&
      !isIn("targets.place_words") &&
      !sentence.isAt(at, "targets.naming_word") &&
      !sentence.around(at, "targets.surely_name", shapes)
    )
      return false;
    if (sentence.isAt(at, "targets.side")) return sentence.around(at, "targets.naming_side", shapes);
    if (sentence.around(at, "targets.no_name", shapes)) return false;
    if (sentence.around(at, "targets.surely_name", shapes) || isIn("targets.place_words")) return true;
    if (isIn("text.plain") || isIn("targets.command_words") || sentence.isAt(at, "text.verbs")) return false;
    const isBeside = (isThing(at + 1) && !tokens[at + 1]?.afterPause) || (isThing(at - 1) && !token.afterPause);
    if (isBeside || sentence.follows(at, wary ? "targets.before_name" : "targets.before_rare_name")) return true;
    if (!wary) return isOfName || isModifier(at - 1);
    if (vocabulary.has(token.text)) return false;
    return (
      home.byWord.has(home.singular(token.text)) ||
      sentence.follows(at, "targets.determiner") ||
      sentence.precedes(at, "targets.after_name") ||
      isModifier(at - 1)
    );
  }

  return {
    names: tokens.filter((token) => token.kind === "device"),
    places: tokens.flatMap((token) => (token.kind === "place" ? [token.devices] : [])),
    nouns: tokens.filter((_, at) => isNoun[at]).map((token) => token.text),
    modifiers: tokens.filter((_, at) => isModifier(at)).map((token) => token.text),
    scope: sentence.has("targets.home") ? "home" : sentence.has("targets.here") ? "here" : undefined,
    all: sentence.has("targets.all"),
    both: sentence.has("targets.both"),
    everything: sentence.has("targets.everything"),
    pronoun: sentence.has("targets.pronoun"),
    excepted,
  };
}

export function isEmpty({ names, places, nouns, modifiers, scope, everything }: Mention): boolean {
  return names.length + places.length + nouns.length + modifiers.length === 0 && !scope && !everything;
}

/** A name such as "Bathroom Light" is also a place and a noun, which the mentions beside it may share. */
function partsOfName({ names: [name] }: Mention, home: HomeIndex): Pick<Mention, "places" | "nouns"> {
  const words = name?.text.split(" ") ?? [];
  const places = words.map((_, end) => home.byPlace.get(keyOf(words.slice(0, end)))).filter((it) => it !== undefined);
  return { places, nouns: places.length ? words.slice(-1).filter((word) => home.nouns.has(word)) : [] };
}

/** "The kitchen and bedroom fans" share a noun; "the lights and the fan in the kitchen" share a place. */
function share(parts: { mention: Mention; sentence: Sentence }[], home: HomeIndex): void {
  const mentions = parts.map(({ mention }) => mention);
  const nounsOf = (other: Mention): string[] => (other.nouns.length ? other.nouns : partsOfName(other, home).nouns);
  for (const [at, { mention, sentence }] of parts.entries()) {
    const [before, after] = [mentions[at - 1], parts[at + 1]];
    const goesOn = before && !sentence.has("targets.determiner");
    const placesBefore = goesOn ? [...before.places, ...partsOfName(before, home).places] : [];
    mention.near = placesBefore[0];
    mention.all ||= Boolean(goesOn && before.all && !before.excepted && !mention.excepted && !mention.names.length);
    if (mention.names.length || isEmpty(mention)) continue;
    // In "the fan and the TV", the TV is no fan.
    const others = [...mentions.slice(at + 1), ...(mention.modifiers.length ? [] : mentions.slice(0, at).reverse())];
    if (!mention.nouns.length && !mention.excepted && (mention.places.length || mention.modifiers.length)) {
      mention.nouns = others.map((other) => (other.excepted ? [] : nounsOf(other))).find(({ length }) => length) ?? [];
    }
    if (mention.places.length || mention.scope || mention.excepted || mention.modifiers.length) continue;
    const isPlacedAfter = after && !after.mention.excepted && after.sentence.has("targets.own_place");
    mention.places = isPlacedAfter ? after.mention.places : placesBefore;
  }
}

export function readMentions(
  whole: Sentence,
  home: HomeIndex,
  vocabulary: ReadonlySet<string>,
  wary: boolean,
): Mention[] {
  const groups = [{ start: 0, excepted: false }];
  for (const [at, { afterPause }] of whole.tokens.entries()) {
    const wasExcepted = groups.at(-1)?.excepted ?? false;
    if (whole.around(at, "targets.exception")) {
      groups.push({ start: at, excepted: !(wasExcepted && whole.isAt(at, "targets.contrast")) });
    } else if (whole.around(at, "targets.joint") || (afterPause && whole.around(at, "targets.listed_after_pause"))) {
      groups.push({ start: at, excepted: wasExcepted });
    }
  }
  const read = groups.map(({ start, excepted }, at) => {
    const sentence = whole.slice(start, groups[at + 1]?.start);
    return { sentence, mention: toMention(sentence, excepted, home, vocabulary, wary) };
  });
  const full = read.filter(
    ({ mention, sentence }, at) =>
      !isEmpty(mention) ||
      (mention.all && read[at + 1]?.mention.excepted) ||
      (mention.pronoun && (mention.excepted || sentence.has("targets.listed_pronoun"))),
  );
  share(full, home);
  const mentions = full.map(({ mention }) => mention);
  if (mentions.some((mention) => !mention.excepted)) return mentions;
  // Nothing was named, but the last part may still say "it" or "all".
  return [...read.flatMap(({ mention }) => (mention.excepted ? [] : [mention])).slice(-1), ...mentions];
}
