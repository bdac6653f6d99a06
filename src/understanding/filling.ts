/** Fills an intent's declared slots and targets from a sentence, whichever tier chose the intent. */

import type { Slots } from "../../machines/decision.ts";
import type { Catalogue, Entry } from "../actions/catalogue.ts";
import { action } from "../actions/skill.ts";
import type { DeviceKind } from "../home/capabilities.ts";
import type { Sentence } from "../slots/sentence.ts";
import { withWholeNames } from "../slots/short-names.ts";
import type { Found, SlotType } from "../slots/slot-type.ts";
import { type Context, isAble, type Targets } from "../slots/target-type.ts";
import { findTargets, mentionsIn } from "../slots/targets.ts";
import { isDelayAt } from "../slots/timing.ts";
import { toSentence } from "../slots/tokens.ts";
import { merged, type Plan } from "./plan.ts";

export interface Reading extends Context {
  catalogue: Catalogue;
  /** What a template has bound. */
  bound?: Slots;
  /** The kind of the targets has already chosen the intent. */
  isRedirected?: boolean;
}

type Value = Slots[string];

/** A template binds either the value itself, or the words that hold it. */
function findSlot(name: string, type: SlotType, sentence: Sentence, earlier: Slots, reading: Reading): Found<unknown> {
  const bound = reading.bound?.[name];
  if (bound === undefined) return type.find?.(sentence, earlier) ?? {};
  if (type.schema.safeParse(bound).success) return { values: [bound] };
  return type.find?.(sentence.with(toSentence(`${bound}`, reading.home).tokens, true), earlier) ?? {};
}

/** A set of slots for each action that the sentence holds. */
export function findSlots(
  types: [string, SlotType][],
  sentence: Sentence,
  reading: Reading,
): [Slots[], Found<unknown>[]] {
  const first: Slots = {};
  const all = types.map(([name, type]): [string, Found<unknown>] => {
    const found = findSlot(name, type, sentence, first, reading);
    first[name] = found.values?.[0] as Value;
    return [name, found];
  });
  const counted = all.some(([, { alone }]) => alone) ? all.filter(([, { alone }]) => alone) : all;
  const sets = Array.from({ length: Math.max(1, ...counted.map(([, { values = [] }]) => values.length)) }, (_, at) =>
    Object.fromEntries(counted.map(([name, { values = [] }]) => [name, values[values.length > 1 ? at : 0] as Value])),
  );
  return [sets, all.map(([, found]) => found)];
}

export function targetsOf({ targets: type, vocabulary, risk }: Entry, sentence: Sentence, reading: Reading): Targets {
  const { home, targets } = reading;
  if (!type || targets) return { devices: targets?.flatMap((name) => home.devices.get(name) ?? []) ?? [] };
  const isSure = !type.optional || sentence.has("targets.names_surely");
  const isShortened = (): boolean =>
    withWholeNames(sentence, home, (word) => vocabulary.has(word)).tokens.some(
      (token) => token.kind === "device" && token.devices.some((device) => isAble(device, type)),
    );
  if (!isSure && !sentence.has("targets.names_optional") && !isShortened()) {
    // "Louder", straight after "play some jazz", is for the music.
    const last = sentence.has("targets.about_pika")
      ? []
      : reading.lastTargets.flatMap((name) => home.devices.get(name) ?? []);
    return { devices: last.every((device) => isAble(device, type)) ? last : [] };
  }
  const found = findTargets(sentence, mentionsIn(sentence, type, home, vocabulary), type, reading, risk !== "harmless");
  if (!type.optional || found.devices.length) return found;
  // With no targets the intent would still be complete, so a name that led nowhere needs a yes.
  const isElsewhere = sentence.tokens.some(
    (token) => token.kind === "place" && token.devices.some((it) => !home.here.includes(it)),
  );
  return {
    devices: [],
    caveat: isSure || isElsewhere ? (found.reason ?? home.language.say("targets.unclear")) : undefined,
  };
}

/** Leaves out the devices that can't do what `entry` asks, and says so if that is all of them. */
export function ableTargets(
  { targets: type }: Entry,
  found: Targets,
  { catalogue }: Reading,
): Partial<Plan> & { names: string[] } {
  const { devices, ...remarks } = found;
  const names = devices.filter((device) => isAble(device, type ?? {})).map(({ name }) => name);
  if (names.length || !devices[0]) return { ...remarks, names };
  const why = catalogue.language.say("targets.unable", { name: devices[0].name });
  return { ...remarks, names, kind: type?.kind, [type?.optional ? "caveat" : "reason"]: why };
}

/** Devices of some kinds make it another intent: "turn on the valve" opens it. */
function fillForKinds(entry: Entry, sentence: Sentence, reading: Reading): Plan[] {
  const found = targetsOf(entry, sentence, reading);
  const { devices, ...remarks } = found;
  const otherFor = (kind?: DeviceKind): string | undefined =>
    kind && !reading.isRedirected ? entry.instead?.[kind] : undefined;
  const groups = Map.groupBy(devices, ({ kind }) => otherFor(kind));
  if (!devices.length) groups.set(otherFor(found.kind), []);
  // Where some can do it as it was said, so do all that can.
  if (groups.has(undefined)) {
    for (const [other, group] of groups)
      if (other && group.every((it) => isAble(it, entry.targets ?? {})) && groups.delete(other))
        groups.get(undefined)?.push(...group);
  }
  return [...groups].flatMap(([other, group]) => {
    if (!other) return fill(entry, { ...found, devices: group }, sentence, reading);
    const plan = readPlan(other, sentence, { ...reading, isRedirected: true, targets: group.map(({ name }) => name) });
    return plan ? merged([remarks, plan]) : [];
  });
}

function fill(entry: Entry, found: Targets, sentence: Sentence, reading: Reading): Plan {
  const { catalogue } = reading;
  const { names, ...aboutTargets } = ableTargets(entry, found, reading);
  const [sets, remarks] = findSlots(Object.entries(entry.slots), sentence, reading);
  const actions = sets.map((slots) => action(entry.name, slots, names));
  if (entry.risk === "harmless") {
    return merged([aboutTargets, { actions, understood: remarks.flatMap(({ understood = [] }) => understood) }]);
  }
  const isUsed = (seconds: number): boolean =>
    sets.some((slots) => Object.values(slots).some((value) => Math.abs(Number(value)) === seconds));
  const isPutOff =
    !entry.later &&
    sentence.tokens.some((token, at) => isDelayAt(sentence, at) && "value" in token && !isUsed(token.value));
  return merged([
    { caveat: remarks.find(({ caveat }) => caveat)?.caveat },
    aboutTargets,
    ...remarks,
    { actions, caveat: isPutOff ? catalogue.language.say("values.only_now") : undefined },
  ]);
}

/** Nothing, if the sentence can't have this intent. Its values may make it another, or several. */
export function readPlan(guess: string, sentence: Sentence, reading: Reading): Plan | undefined {
  const { catalogue } = reading;
  const { skill } = catalogue.get(guess) ?? {};
  const plans = (skill?.meant?.(guess, sentence, reading) ?? [{ intent: guess }]).flatMap((meant) => {
    const entry = catalogue.get(meant.intent);
    const part = meant.sentence ?? sentence;
    if (!entry) return [];
    const found =
      entry.skill === skill ? fillForKinds(entry, part, reading) : [readPlan(entry.name, part, reading) ?? []].flat();
    return found.map((plan) => ({ ...plan, doubtful: plan.doubtful || meant.doubtful }));
  });
  return plans.length ? merged(plans) : undefined;
}
