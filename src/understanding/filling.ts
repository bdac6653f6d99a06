/** Fills an intent's declared slots and targets from a sentence, whichever tier chose the intent. */
import type { Slots } from "../../machines/decision.ts";
import type { Catalogue, Entry } from "../actions/catalogue.ts";
import { action } from "../actions/skill.ts";
import { can } from "../home/capabilities.ts";
import type { Sentence } from "../slots/sentence.ts";
import type { Found, SlotType } from "../slots/slot-type.ts";
import { type Context, findTargets, mentionsIn, type Targets } from "../slots/targets.ts";
import { isDelayAt } from "../slots/timing.ts";
import { toSentence } from "../slots/tokens.ts";
import { merged, type Plan } from "./plan.ts";

export interface Reading extends Context {
  catalogue: Catalogue;
  /** What a template has bound. */
  bound?: Slots;
  /** In an answer, the targets that the question was about. */
  targets?: readonly string[];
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
  const { home, lastTargets, targets } = reading;
  if (!type || targets) return { devices: targets?.flatMap((name) => home.devices.get(name) ?? []) ?? [] };
  const mentions = mentionsIn(sentence, home, vocabulary, type.takesColor ?? false);
  return findTargets(sentence, mentions, { home, lastTargets, ...type, spares: risk !== "harmless" });
}

/** Leaves out the devices that can't do what `entry` asks, and says so if that is all of them. */
export function ableTargets(
  { targets: type }: Entry,
  found: Targets,
  { catalogue }: Reading,
): Partial<Plan> & { names: string[] } {
  const { devices, ...remarks } = found;
  const names = devices.filter((device) => !type?.needs || can(device, type.needs)).map(({ name }) => name);
  if (names.length || !devices[0]) return { ...remarks, names };
  return {
    ...remarks,
    names,
    kind: type?.kind,
    reason: catalogue.language.say("targets.unable", { name: devices[0].name }),
  };
}

function fill(guessed: Entry, sentence: Sentence, reading: Reading): Plan {
  const { catalogue } = reading;
  const found = targetsOf(guessed, sentence, reading);
  const [other, ...rivals] = new Set(
    (found.devices.length ? found.devices : [found]).map(({ kind }) => kind && guessed.instead?.[kind]),
  );
  const entry = (rivals.length ? undefined : catalogue.get(other)) ?? guessed;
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
    const plan = entry && (entry.skill === skill ? fill(entry, part, reading) : readPlan(entry.name, part, reading));
    return plan ? { ...plan, doubtful: plan.doubtful || meant.doubtful } : [];
  });
  return plans.length ? merged(plans) : undefined;
}
