/** Which devices a command is for. A name that the home lacks never falls back to another device. */
import { closest, distance } from "fastest-levenshtein";
import { type Capability, can, type DeviceKind } from "../home/capabilities.ts";
import type { DeviceInfo } from "../home/device.ts";
import { isPartOfName } from "./colors.ts";
import { type HomeIndex, keyOf } from "./home-index.ts";
import { isEmpty, type Mention, readMentions } from "./mentions.ts";
import { type Sentence, wordToken } from "./sentence.ts";
import type { Remarks } from "./slot-type.ts";

/** What an intent asks of its targets. */
export interface TargetType {
  /** Left out, any device will do. */
  needs?: Capability;
  /** What a bare place means: "turn off the kitchen". */
  kind: DeviceKind;
  /** With no target at all, the command is for Pika's own room: "brighter". */
  impliesHere?: boolean;
  /** A colour in the sentence is a value, where for other intents it is part of a name. */
  takesColor?: boolean;
}

export interface Context {
  home: HomeIndex;
  /** What "it" and "them" mean. */
  lastTargets: readonly string[];
}

export interface Targets extends Remarks {
  /** Empty when Pika has to ask. */
  devices: DeviceInfo[];
  kind?: DeviceKind;
  choices?: string[];
}

interface Search extends Context, TargetType {
  /** Whether a protected device is left out of those that are not named. */
  spares: boolean;
}

function within(devices: DeviceInfo[], others: DeviceInfo[]): DeviceInfo[] {
  const allowed = new Set(others);
  return devices.filter((device) => allowed.has(device));
}

/** Two places narrow each other: "the upstairs bathroom". */
const placeOf = ({ places }: Mention): DeviceInfo[] | undefined => (places.length ? places.reduce(within) : undefined);

const isPlural = (words: string[], home: HomeIndex): boolean => words.some((word) => word !== home.singular(word));

/** `count` of the devices: all that there are, or else those of the nearest room. Otherwise Pika asks. */
function pick(devices: DeviceInfo[], count: number, mention: Mention, { home, needs }: Search): Targets {
  if (devices.length <= count || mention.all) return { devices };
  const able = needs ? devices.filter((device) => can(device, needs)) : devices;
  const fitting = [able, within(able, mention.near ?? []), within(able, home.here)];
  const found = fitting.find(({ length }) => length === count);
  if (found) return { devices: found };
  const kind = devices.every((device) => device.kind === devices[0]?.kind) ? devices[0]?.kind : undefined;
  return { devices: [], kind, choices: devices.map((device) => device.name) };
}

function unknown(mention: Mention, { home }: Search): Targets {
  const words = [...mention.modifiers, ...mention.names.map(({ text }) => text), ...mention.nouns.slice(0, 1)];
  const said = keyOf(words);
  const isNameLike = home.byName.size && !mention.places.length && words.length <= home.longest + 2;
  const nearest = isNameLike ? closest(said, [...home.byName.keys()]) : "";
  const [likely, ...rivals] = home.byName.get(nearest) ?? [];
  if (likely && !rivals.length && !/\d/.test(said) && distance(said, nearest) <= said.length / 6) {
    return { devices: [likely], doubtful: true };
  }
  const reason = home.language.say("targets.unknown", { words: words.slice(0, 6).join(" ") });
  return { devices: [], kind: home.kindOf(mention.nouns[0]), reason };
}

function byName(mention: Mention, search: Search): Targets {
  const { home } = search;
  const place = placeOf(mention);
  const found: DeviceInfo[] = [];
  for (const name of mention.names) {
    const fitting = mention.modifiers.reduce(
      (devices, word) => within(devices, home.byWord.get(home.singular(word)) ?? []),
      place ? within(name.devices, place) : name.devices,
    );
    if (!fitting.length && !mention.modifiers.length && name.devices[0]) {
      const reason = home.language.say("targets.not_there", { name: name.text });
      return { devices: [], kind: name.devices[0].kind, reason };
    }
    // A lamp may hang on a plug, but "the fan light" is not the fan.
    const goesWith = ({ kind }: DeviceInfo, said?: string): boolean =>
      said === "switch" || (said === "light" && kind === "switch");
    const devices = fitting.filter((device) =>
      mention.nouns.every((noun) => home.isOfSort(device, home.nouns.get(noun)) || goesWith(device, home.kindOf(noun))),
    );
    if (!devices.length) return unknown(mention, search);
    // "The purifiers" are all of that name, unless Pika's room has one.
    const isEvery = name.count === 1 && !home.byName.has(keyOf(name.text.split(" "))) && !within(devices, home.here)[0];
    const picked = pick(
      devices,
      mention.both ? Math.max(2, name.count) : isEvery ? devices.length : name.count,
      mention,
      search,
    );
    if (!picked.devices.length) return picked;
    found.push(...picked.devices);
  }
  // Two names with no "and" between them may be one name that the home lacks.
  return { devices: found, doubtful: new Set(found).size > 1 && mention.names.length > 1 };
}

function byPartOfName(mention: Mention, search: Search): Targets {
  const { home } = search;
  const { modifiers, nouns, all, both } = mention;
  const place = placeOf(mention) ?? (mention.scope === "here" ? home.here : undefined);
  const named =
    home.byWord.get(home.singular(keyOf(modifiers))) ??
    modifiers.map((word) => home.byWord.get(home.singular(word)) ?? []).reduce(within);
  const devices = (place ? within(named, place) : named).filter(
    (device) => !nouns.length || nouns.some((noun) => home.isOfSort(device, home.nouns.get(noun))),
  );
  if (!devices.length) return unknown(mention, search);
  // "The bedside lamps" are a set if they stand in one room.
  const isSet =
    isPlural(nouns, home) && (place || (devices[1] && devices.every(({ room }) => room === devices[0]?.room)));
  const targets = pick(devices, both ? 2 : isSet ? devices.length : 1, mention, search);
  const isElsewhere =
    !place && !all && !isSet && targets.devices.length === 1 && !within(targets.devices, home.here)[0];
  return { ...targets, doubtful: isElsewhere };
}

function byKind(mention: Mention, search: Search): Targets {
  const { home, needs = "on_off" } = search;
  const { language } = home;
  const { scope, all, both, everything, excepted } = mention;
  const nouns = mention.nouns.filter((noun, at) => at === 0 || !language.holds(noun, "targets.control"));
  const kind = home.kindOf(nouns[0]) ?? search.kind;
  const fits = (device: DeviceInfo): boolean => {
    if (nouns.length) return nouns.every((noun) => home.isOfSort(device, home.nouns.get(noun)));
    return everything ? excepted || can(device, needs) : home.isOfSort(device, [kind]);
  };
  const everywhere = [...home.devices.values()];
  const isWide = scope === "home" || (!scope && (all || everything));
  const place = placeOf(mention) ?? (isWide ? everywhere : undefined);
  const anywhere = (): DeviceInfo[] => everywhere.filter(fits);
  const inReach = (place ?? home.here).filter(fits);
  const narrow = home.singular(nouns.find((noun) => language.holds(home.singular(noun), "targets.narrow_noun")) ?? "");
  const narrowed = (devices: DeviceInfo[]): DeviceInfo[] => within(devices, home.byWord.get(narrow) ?? []);
  if (both) {
    const pairs = [inReach, ...(place ? [] : [anywhere()])].flatMap((devices) => [narrowed(devices), devices]);
    const pair = pairs.find(({ length }) => length === 2);
    if (pair || inReach.length > 2) return pick(pair ?? inReach, 2, mention, search);
  }
  if (inReach.length) {
    const devices = narrowed(inReach).length ? narrowed(inReach) : inReach;
    const isOne = devices !== inReach || language.holds(nouns[0], "targets.single_noun");
    if (isOne && !all && !isPlural(nouns, home)) return pick(devices, 1, mention, search);
    const left = search.spares && !excepted ? devices.filter((device) => !device.protect) : devices;
    if (left.length || !(all || everything)) return { devices: left.length ? left : devices };
    return { devices: [], reason: language.say("targets.all_protected") };
  }
  // "The fan socket" is not the fan.
  if (new Set(nouns.map((noun) => home.kindOf(noun))).size > 1) {
    return unknown({ ...mention, modifiers: nouns.slice(1) }, search);
  }
  const elsewhere = anywhere();
  if (!place && !scope && elsewhere.length === 1) return { devices: elsewhere };
  const reason = language.say("targets.none_known", { kind: language.kind(kind), there: elsewhere.length > 0 });
  return { devices: [], kind, reason: place || !elsewhere.length ? reason : undefined };
}

/** A device called just "Lights" must not hide the other lights from "all the lights", nor those of Pika's room. */
function withNounsFreed(said: Mention, { home }: Search): Mention {
  const sharesPlace = said.near && !said.places.length && said.names.some(({ text }) => home.nouns.has(text));
  const mention = sharesPlace && said.near ? { ...said, places: [said.near] } : said;
  const place = placeOf(mention);
  const freed = mention.names.filter(({ text, devices }) => {
    if (!home.nouns.has(text)) return false;
    if (mention.all || mention.both || mention.scope === "home") return true;
    const hasOthersHere = home.here.some((device) => home.isOfSort(device, home.nouns.get(text)));
    return !within(devices, place ?? home.here).length && (place || hasOthersHere || mention.modifiers.length);
  });
  return {
    ...mention,
    names: mention.names.filter((name) => !freed.includes(name)),
    nouns: [...mention.nouns, ...freed.map(({ text }) => text)],
  };
}

function resolve(said: Mention, search: Search): Targets {
  const mention = withNounsFreed(said, search);
  if (mention.names.length) return byName(mention, search);
  if (mention.modifiers.length) return byPartOfName(mention, search);
  if (!isEmpty(mention)) return byKind(mention, search);
  const { home, lastTargets, impliesHere, kind } = search;
  const last = mention.pronoun || impliesHere ? lastTargets.flatMap((name) => home.devices.get(name) ?? []) : [];
  if (last.length && (mention.pronoun || last.every((device) => device.kind === kind))) return { devices: last };
  return mention.all || (impliesHere && !mention.excepted) ? byKind(mention, search) : { devices: [] };
}

export function mentionsIn(
  said: Sentence,
  home: HomeIndex,
  vocabulary: ReadonlySet<string>,
  takesColor = true,
): Mention[] {
  const tokens = said.tokens.map((token, at) => {
    const isName = (token.kind === "color" || token.kind === "warmth") && (!takesColor || isPartOfName(said, at));
    return isName ? { ...wordToken(token.text), afterPause: token.afterPause } : token;
  });
  return readMentions(said.with(tokens), home, vocabulary);
}

/** The devices that the mentions add up to, whether or not they can do what is asked. */
export function findTargets(sentence: Sentence, mentions: readonly Mention[], wanted: Search): Targets {
  const { home, needs } = wanted;
  const { language } = home;
  const implied = language.section("implies").find(([, words]) => language.compiled(words).test(sentence.shape));
  const impliesHere = wanted.impliesHere || (sentence.has("targets.implies_here") && mentions.every(isEmpty));
  const search = { ...wanted, needs, impliesHere, kind: (implied?.[0] as DeviceKind) ?? wanted.kind };
  const chosen = new Set<DeviceInfo>();
  const remarks: Omit<Targets, "devices"> = {
    kind: home.kindOf(mentions.flatMap(({ nouns }) => nouns)[0]),
    understood: [...mentions.flatMap(({ modifiers }) => modifiers), ...language.words("targets.command_words")],
  };
  for (const mention of mentions) {
    // "But the bedroom" spares all that is in it, and "but the fans" every fan.
    const everything = mention.everything || (mention.excepted && !mention.nouns.length && !isEmpty(mention));
    const all = mention.all || (mention.excepted && isPlural(mention.nouns, home));
    const targets = resolve({ ...mention, everything, all }, search);
    if (!targets.devices.length && !mention.excepted)
      return { ...remarks, ...targets, kind: targets.kind ?? remarks.kind };
    // The answer to "Which light?" would be switched, not spared.
    if (!targets.devices.length) remarks.caveat = targets.reason ?? language.say("targets.unclear_exception");
    // A guess at an exception is borne out if it is one of those that were chosen.
    remarks.doubtful ||= targets.doubtful && !(mention.excepted && targets.devices.every((one) => chosen.has(one)));
    const isSpared = (device: DeviceInfo): boolean => search.spares && all && device.protect === true;
    for (const device of targets.devices)
      if (mention.excepted) chosen.delete(device);
      else if (!isSpared(device)) chosen.add(device);
  }
  return { ...remarks, devices: [...chosen] };
}
