/** Which devices a command is for. A name that the home lacks never falls back to another device. */
import { closest, distance } from "fastest-levenshtein";
import type { DeviceInfo, DeviceKind } from "../../home/device.ts";
import { type HomeIndex, keyOf, NOUNS, singular } from "../home-index.ts";
import { isEmpty, kindsOf, type Mention } from "./mentions.ts";
import type { Context, Plan } from "./reader.ts";

export interface Targets extends Pick<Plan, "doubtful" | "caveat" | "reason" | "kind" | "choices"> {
  /** Empty when Pika has to ask. */
  devices: DeviceInfo[];
}

export interface Expectation {
  /** What a bare place means: "turn off the kitchen". */
  kind: DeviceKind;
  /** With no target at all, the command is for Pika's own room: "brighter". */
  impliesHere: boolean;
}

function within(devices: DeviceInfo[], others: DeviceInfo[]): DeviceInfo[] {
  const allowed = new Set(others);
  return devices.filter((device) => allowed.has(device));
}

/** Two places narrow each other ("the upstairs bathroom") unless they share nothing. */
function inPlaces(places: DeviceInfo[][]): DeviceInfo[] | undefined {
  return places.length ? places.reduce(within) : undefined;
}

const isPlural = ({ nouns }: Mention): boolean => nouns.some((noun) => noun !== singular(noun));

function oneOf(devices: DeviceInfo[], home: HomeIndex, takeAll: boolean): Targets {
  if (devices.length === 1 || takeAll) return { devices };
  const near = within(devices, home.here);
  if (near.length === 1) return { devices: near };
  const kind = devices.every((device) => device.kind === devices[0]?.kind) ? devices[0]?.kind : undefined;
  return { devices: [], kind, choices: devices.map((device) => device.name) };
}

function unknown(mention: Mention, home: HomeIndex): Targets {
  const words = [...mention.modifiers, ...mention.names.map(({ text }) => text), ...mention.nouns.slice(0, 1)];
  const said = keyOf(words);
  const nearest =
    home.byName.size && !mention.places.length && words.length <= home.longest + 2
      ? closest(said, [...home.byName.keys()])
      : "";
  const [likely, ...rivals] = home.byName.get(nearest) ?? [];
  if (likely && !rivals.length && !/\d/.test(said) && distance(said, nearest) <= said.length / 6) {
    return { devices: [likely], doubtful: true };
  }
  return { devices: [], kind: kindsOf(mention)[0], reason: `I don't know "${words.slice(0, 6).join(" ")}".` };
}

function byName(mention: Mention, home: HomeIndex): Targets {
  const place = inPlaces(mention.places);
  const found: DeviceInfo[] = [];
  for (const name of mention.names) {
    const fitting = mention.modifiers.reduce(
      (devices, word) => within(devices, home.byWord.get(singular(word)) ?? []),
      place ? within(name.devices, place) : name.devices,
    );
    if (!fitting.length && !mention.modifiers.length) {
      return { devices: [], kind: name.devices[0]?.kind, reason: `There is no ${name.text} there.` };
    }
    // A lamp may hang on a plug, but "the fan light" is not the fan.
    const devices = fitting.filter(({ kind }) =>
      kindsOf(mention).every((said) => said === kind || said === "switch" || (said === "light" && kind === "switch")),
    );
    if (!devices.length) return unknown(mention, home);
    const one = oneOf(devices, home, mention.all);
    if (!one.devices.length) return one;
    found.push(...one.devices);
  }
  // Two names with no "and" between them may be one name that the home lacks.
  return { devices: found, doubtful: new Set(found).size > 1 && mention.names.length > 1 };
}

function byPartOfName(mention: Mention, home: HomeIndex): Targets {
  const kinds = kindsOf(mention);
  const place = inPlaces(mention.places) ?? (mention.scope === "here" ? home.here : undefined);
  const named =
    home.byWord.get(singular(keyOf(mention.modifiers))) ??
    mention.modifiers.map((word) => home.byWord.get(singular(word)) ?? []).reduce(within);
  const devices = (place ? within(named, place) : named).filter(({ kind }) => !kinds.length || kinds.includes(kind));
  if (!devices.length) return unknown(mention, home);
  const targets = oneOf(devices, home, mention.all || (isPlural(mention) && Boolean(place)));
  const isElsewhere = !place && !mention.all && within(targets.devices, home.here).length === 0;
  return { ...targets, doubtful: isElsewhere && targets.devices.length > 0 };
}

function byKind(mention: Mention, home: HomeIndex, expected: DeviceKind): Targets {
  const said = kindsOf(mention);
  // "The light switch" is the light, and "the fan socket" is not the fan.
  if (said.length > 1 && !mention.nouns.includes("switch"))
    return unknown({ ...mention, modifiers: mention.nouns.slice(1) }, home);
  const kind = said[0] ?? expected;
  const kinds = mention.everything && !said.length ? ["light", "switch", "fan"] : [kind];
  const ofKind = (devices: DeviceInfo[]): DeviceInfo[] => devices.filter((device) => kinds.includes(device.kind));
  const isWide = mention.scope === "home" || (!mention.scope && (mention.all || mention.everything));
  const place = inPlaces(mention.places) ?? (isWide ? home.devices : undefined);
  const devices = ofKind(place ?? home.here);
  if (devices.length) {
    const lamps = mention.nouns.includes("lamp") && !mention.all ? within(devices, home.byWord.get("lamp") ?? []) : [];
    if (lamps.length) return oneOf(lamps, home, false);
    // Unlike lights, sockets feed anything, so "the plug" never means several.
    const isOnePlug = kind === "switch" && !mention.all && !isPlural(mention);
    return isOnePlug ? oneOf(devices, home, false) : { devices };
  }
  const anywhere = ofKind(home.devices);
  if (!place && !mention.scope && anywhere.length === 1) return { devices: anywhere };
  const isNone = place || !anywhere.length;
  return { devices: [], kind, reason: isNone ? `I know of no ${kind}${anywhere.length ? " there" : ""}.` : undefined };
}

/** A device called just "Lamp" must not hide the other lamps from "every lamp" or "the kitchen lamp". */
function withNounsFreed(mention: Mention): Mention {
  const place = inPlaces(mention.places);
  const freed = mention.names.filter(
    ({ text, devices }) =>
      NOUNS.has(text) && (mention.all || mention.scope === "home" || (place && !within(devices, place).length)),
  );
  return {
    ...mention,
    names: mention.names.filter((name) => !freed.includes(name)),
    nouns: [...mention.nouns, ...freed.map(({ text }) => text)],
  };
}

function resolve(said: Mention, { home, lastTargets }: Context, expected: Expectation): Targets {
  const mention = withNounsFreed(said);
  if (mention.names.length) return byName(mention, home);
  if (mention.modifiers.length) return byPartOfName(mention, home);
  if (!isEmpty(mention)) return byKind(mention, home, expected.kind);
  const last = new Set(mention.pronoun || expected.impliesHere ? lastTargets : []);
  const devices = last.size ? home.devices.filter(({ name }) => last.has(name)) : [];
  if (devices.length && (mention.pronoun || devices.every(({ kind }) => kind === expected.kind))) return { devices };
  return mention.all || (expected.impliesHere && !mention.excepted)
    ? byKind(mention, home, expected.kind)
    : { devices: [] };
}

export function findTargets(mentions: readonly Mention[], context: Context, expected: Expectation): Targets {
  const chosen = new Set<DeviceInfo>();
  let doubtful = false;
  let caveat: string | undefined;
  for (const mention of mentions) {
    // "But the bedroom" spares all that is in it, and "but the fans" every fan.
    const everything = mention.everything || (mention.excepted && !mention.nouns.length && !isEmpty(mention));
    const all = mention.all || (mention.excepted && isPlural(mention));
    const targets = resolve({ ...mention, everything, all }, context, expected);
    if (!targets.devices.length && !mention.excepted) return targets;
    // The answer to "Which light?" would be switched, not spared.
    if (!targets.devices.length) caveat = targets.reason ?? "I can't tell which one to leave out.";
    // A guess at an exception is borne out if it is one of those that were chosen.
    doubtful ||= Boolean(targets.doubtful) && !(mention.excepted && targets.devices.every((one) => chosen.has(one)));
    for (const device of targets.devices) chosen[mention.excepted ? "delete" : "add"](device);
  }
  return { devices: [...chosen], doubtful, caveat };
}
