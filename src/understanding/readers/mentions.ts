/** Cuts a command into the things that it speaks of: "the kitchen lights", "and the fan", "but not the lamp". */
import type { DeviceInfo, DeviceKind } from "../../home/device.ts";
import { NOUNS } from "../home-index.ts";
import { PLAIN_WORDS, VERBS, wordSet } from "../language.ts";
import { follows, precedes, shapeOf, type Token } from "../tokens.ts";
import { holds } from "../words.ts";
import { isLevelAt } from "./levels.ts";

export interface Mention {
  /** For each name that was said, the devices that have it. */
  names: { text: string; devices: DeviceInfo[] }[];
  places: DeviceInfo[][];
  /** "lamp", "fans". */
  nouns: string[];
  /** Words that pick a device out, but are no whole name in the home: "porch", "ceiling". */
  modifiers: string[];
  scope?: "here" | "home";
  all: boolean;
  everything: boolean;
  pronoun: boolean;
  excepted: boolean;
}

/** Words that may stand next to a device without picking one out. */
export const COMMAND_WORDS = wordSet(`
  brightness color colour colors colours hue shade tint tone temperature speed level levels intensity setting settings
  mode position condition percent kelvin k state status power powered electricity glow shine illumination luminosity glare
  max maximum highest full min minimum lowest half halfway medium high low quarter brightest dimmest notch
  bright brighter brighten brightened dim dimmer dimmed dark darker darken lighter lighten soft softer soften deep pale
  higher lowered raised faster slower slow fast warmer cooler extra enough even different another new random nicer
  flip flick bring pop click throw cut hit knock enable disable illuminate extinguish douse shutdown disconnect unplug
  boost crank bump pump push reduce fade drop lessen dull dial take adjust alter modify shift convert swap use check run
  glowing shining turning switching shutting putting changed running going left leave keep see know whether many fire invert
  house houses home homes room rooms apartment flat place space area areas whole entire everywhere everything anything anywhere
  throughout across inside indoor interior smart current device devices things completely totally anymore longer
  except instead either neither besides apart aside other excluding when whenever until till after before while once because since cause
  exactly roughly during within noon midnight later tomorrow tonight pm oclock minus whichever whatever blast shutoff turnoff output strength option options favorite favourite
`);

/** These name a place wherever they stand. */
const PLACE_WORDS = wordSet(`
  upstairs downstairs outside outdoor outdoors exterior basement cellar attic loft porch patio garden yard hall hallway
  landing stairs lounge den study office kitchen bedroom bathroom toilet garage nursery balcony shed
`);

const VAGUE_WORDS = "smart|power|houses?|home|rooms?|apartment|current|interior|indoor|inside|whole|entire|overall";
const EXCEPTIONS = "except|but|besides|excluding|apart|aside|not|instead";
const HERE = "here|(this|the|my|our) (room|space|area)|this place|room (lights?|lighting)";
const HOME =
  "everywhere|anywhere|all over|houses?|(the|my|our|whole|entire|at|in|across|throughout) (home|apartment|flat)|home lights|" +
  "(every|each|all|all the|all of the|all my) (rooms?|areas?)";
const BEFORE_NAMES = "in|on|off|of|at|near|by|up|down|and|but|except|(that|which) (is|are)";
/** "Turn it and the fan off". */
const LISTED_PRONOUN = "^(and|(turn|switch)( on| off)?) (it|them)( on| off)?$";
const DETERMINERS = "the|my|our|this|that|these|those|all|any|every";

function isNounAt(tokens: readonly Token[], at: number): boolean {
  const text = tokens[at]?.text ?? "";
  if (tokens[at]?.kind !== "word" || !NOUNS.has(text)) return false;
  if (text === "switch") {
    return follows(tokens, at, `${DETERMINERS}|which|#place`) && !precedes(tokens, at, `(on|off) (${DETERMINERS})`);
  }
  return !(text === "light" && follows(tokens, at, "to|a") && precedes(tokens, at, "#color"));
}

/** Whether the word at `at` stands where a name would. */
function isModifierAt(tokens: readonly Token[], at: number, vocabulary: ReadonlySet<string>): boolean {
  const token = tokens[at];
  if (!token) return false;
  const isThing = (index: number): boolean =>
    isNounAt(tokens, index) || tokens[index]?.kind === "device" || tokens[index]?.kind === "place";
  if (token.kind === "number") {
    if (isLevelAt(tokens, at) || token.value >= 1000) return false;
    return isThing(at - 1) || isThing(at + 1) || precedes(tokens, at, "of") || follows(tokens, at, "room|number");
  }
  if (token.kind !== "word" || NOUNS.has(token.text) || token.text.includes(":")) return false;
  if (holds(token.text, "left|right|back|other")) {
    return follows(tokens, at, "the|my") || (token.text !== "other" && isThing(at + 1));
  }
  if (token.text === "floor" && follows(tokens, at, "#place") && !isThing(at + 1)) return false;
  if (follows(tokens, at, "the|my|our") && isNounAt(tokens, at + 1)) return !holds(token.text, VAGUE_WORDS);
  if (PLACE_WORDS.has(token.text)) return true;
  if (/ly$/.test(token.text) && !isThing(at + 1)) return false;
  if (PLAIN_WORDS.has(token.text) || COMMAND_WORDS.has(token.text) || VERBS.has(token.text)) return false;
  const isBeside = (isThing(at + 1) && !tokens[at + 1]?.afterPause) || (isThing(at - 1) && !token.afterPause);
  if (isBeside || follows(tokens, at, `(${BEFORE_NAMES})( (${DETERMINERS}))?`)) {
    return true;
  }
  if (follows(tokens, at, "(set|make|turn|dim|brighten|change|lower|raise) (the|my)")) return true;
  if (vocabulary.has(token.text)) return false;
  return follows(tokens, at, DETERMINERS) || precedes(tokens, at, "on|off") || isModifierAt(tokens, at - 1, vocabulary);
}

function toMention(tokens: readonly Token[], excepted: boolean, vocabulary: ReadonlySet<string>): Mention {
  const shape = shapeOf(tokens);
  const isHome = holds(shape, HOME);
  return {
    names: tokens.flatMap((token) => (token.kind === "device" ? [{ text: token.text, devices: token.devices }] : [])),
    places: tokens.flatMap((token) => (token.kind === "place" ? [token.devices] : [])),
    nouns: tokens.filter((_, at) => isNounAt(tokens, at)).map((token) => token.text),
    modifiers: tokens.filter((_, at) => isModifierAt(tokens, at, vocabulary)).map((token) => token.text),
    scope: isHome ? "home" : holds(shape, HERE) ? "here" : undefined,
    all: holds(
      shape,
      "all(?! the way| right)|every(?! day| night| morning| evening)|each|any(?! more| longer| (bright|dimm|dark|low|high)er)|(?<!lights? |lamps? |fans? )which|how many|^what \\w+ are",
    ),
    everything: holds(shape, "(?<!see |read )(everything|anything)|devices"),
    pronoun: holds(shape, "it(?! is)|them|they|(that|those|these|this)( #number| ones)?( (on|off|up|down|to)|$)"),
    excepted,
  };
}

export const kindsOf = (mention: Mention): DeviceKind[] => [
  ...new Set(mention.nouns.flatMap((noun) => NOUNS.get(noun) ?? [])),
];

export function isEmpty({ names, places, nouns, modifiers, scope, everything }: Mention): boolean {
  return names.length + places.length + nouns.length + modifiers.length === 0 && !scope && !everything;
}

/** "The kitchen and bedroom fans" share a noun; "the lights and the fan in the kitchen" share a place. */
function share(mentions: Mention[], shapes: string[]): void {
  for (const [at, mention] of mentions.entries()) {
    if (mention.names.length || isEmpty(mention)) continue;
    // In "the fan and the TV", the TV is no fan.
    const others = [...mentions.slice(at + 1), ...(mention.modifiers.length ? [] : mentions.slice(0, at).reverse())];
    if (!mention.nouns.length && !mention.excepted && (mention.places.length || mention.modifiers.length)) {
      mention.nouns = others.find((other) => other.nouns.length && !other.excepted)?.nouns ?? [];
    }
    if (mention.places.length || mention.scope || mention.excepted || mention.modifiers.length) continue;
    const [before, after] = [mentions[at - 1], mentions[at + 1]];
    if (after && !after.excepted && holds(shapes[at + 1] ?? "", "(in|on) (\\w+ )?#place"))
      mention.places = after.places;
    else if (before && !holds(shapes[at] ?? "", DETERMINERS)) mention.places = before.places;
  }
}

export function readMentions(tokens: readonly Token[], vocabulary: ReadonlySet<string>): Mention[] {
  const groups: { tokens: Token[]; excepted: boolean }[] = [{ tokens: [], excepted: false }];
  for (const [at, token] of tokens.entries()) {
    const word = token.kind === "word" ? token.text : "";
    const excepts =
      (holds(word, EXCEPTIONS) &&
        !(word === "not" && !precedes(tokens, at, `${DETERMINERS}|in|#device|#place`)) &&
        !follows(tokens, at, "but")) ||
      (word === "than" && follows(tokens, at, "other"));
    const isListed = token.afterPause && holds(shapeOf(tokens.slice(at, at + 2)), "^(the )?(#device|#place)");
    const continues = word === "and" && follows(tokens, at, "each");
    if (excepts || (isListed && !follows(tokens, at, "in|on|the")) || (holds(word, "and|or|plus") && !continues)) {
      // In "not the lamp but the fan", the "but" ends the exception.
      const wasExcepted = groups.at(-1)?.excepted ?? false;
      groups.push({ tokens: [], excepted: excepts ? !(word === "but" && wasExcepted) : wasExcepted });
    }
    groups.at(-1)?.tokens.push(token);
  }
  const read = groups.map((group) => ({
    shape: shapeOf(group.tokens),
    mention: toMention(group.tokens, group.excepted, vocabulary),
  }));
  const full = read.filter(
    ({ mention, shape }, at) =>
      !isEmpty(mention) ||
      (mention.all && read[at + 1]?.mention.excepted) ||
      (mention.pronoun && (mention.excepted || holds(shape, LISTED_PRONOUN))),
  );
  const mentions = full.map(({ mention }) => mention);
  share(
    mentions,
    full.map(({ shape }) => shape),
  );
  if (mentions.some((mention) => !mention.excepted)) return mentions;
  // Nothing was named, but the last part may still say "it" or "all".
  return [...read.flatMap(({ mention }) => (mention.excepted ? [] : [mention])).slice(-1), ...mentions];
}
