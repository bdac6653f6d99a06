import type { Action } from "../../machines/decision.ts";
import type { Outcome } from "../../machines/events.ts";
import type { DeviceState } from "../home/device.ts";
import { fewOf, type Handler, reasonOf, type Skill, type SkillContext } from "./skill.ts";
import { counted, listed } from "./wording.ts";

const STEP_PERCENT = 20;
const MOST_NAMES = 3;

/** A few devices by name, and more of them by number. */
export function namesOf(targets: string[], { home }: SkillContext): string {
  if (targets.length <= MOST_NAMES) return listed(targets);
  const wanted = new Set(targets);
  const kinds = new Set(home.devices().flatMap(({ name, kind }) => (wanted.has(name) ? [kind] : [])));
  return counted(targets.length, kinds.size === 1 ? [...kinds].join("") : "device");
}

interface Results<T> {
  worked: Map<string, T>;
  failures: string[];
}

/** Calls the devices side by side, so that a dead one holds up no other. */
async function onEach<T>(targets: string[], call: (name: string) => Promise<T>): Promise<Results<T>> {
  const settled = await Promise.allSettled(targets.map(call));
  const results: Results<T> = { worked: new Map(), failures: [] };
  for (const [index, result] of settled.entries()) {
    const name = targets[index] as string;
    if (result.status === "fulfilled") results.worked.set(name, result.value);
    else results.failures.push(reasonOf(result.reason, name));
  }
  return results;
}

/** One sentence for each thing that happened, with the devices that it happened to, and then the failures. */
function report<T>(
  { worked, failures }: Results<T>,
  context: SkillContext,
  sentence: (names: string, result: T, count: number) => string,
): Outcome {
  const groups = Map.groupBy(worked.keys(), (name) => worked.get(name) as T);
  const sentences = [...groups].map(([result, names]) => sentence(namesOf(names, context), result, names.length));
  return { ok: failures.length === 0, reply: [...sentences, ...fewOf(failures)].join(" ") };
}

function sentenceFor(names: string, change: string): string {
  return change === "on" || change === "off" ? `Turned ${change} ${names}.` : `Set ${names} to ${change}.`;
}

function changeInWords({ on, percent, color, kelvin }: DeviceState): string {
  if (!on) return "off";
  return color ?? (kelvin ? `${kelvin} kelvin` : percent ? `${percent}%` : "on");
}

async function setEach(
  targets: string[],
  context: SkillContext,
  changeFor: (name: string) => DeviceState | Promise<DeviceState>,
): Promise<Results<string>> {
  return onEach(targets, async (name) => {
    const change = await changeFor(name);
    context.signal.throwIfAborted();
    await context.home.set(name, change, context.signal);
    return changeInWords(change);
  });
}

const setAll =
  (changeOf: (action: Action) => DeviceState): Handler =>
  async (action, context) =>
    report(await setEach(action.targets, context, () => changeOf(action)), context, sentenceFor);

const setLevel = setAll(({ slots: { percent = 100 } }) => (percent > 0 ? { on: true, percent } : { on: false }));

/** Those that are off stay off, unless all are and more light is wanted. */
const stepLevel =
  (direction: 1 | -1): Handler =>
  async ({ targets, slots }, context) => {
    const { worked: states, failures } = await onEach(targets, (name) => context.home.read(name, context.signal));
    const lit = [...states.keys()].filter((name) => states.get(name)?.on);
    if (lit.length === 0 && direction < 0) {
      const worked = new Map([...states.keys()].map((name) => [name, "off"]));
      return report({ worked, failures }, context, (names, _, count) => `${names} ${isOrAre(count)} already off.`);
    }
    const results = await setEach(lit.length > 0 ? lit : [...states.keys()], context, (name) => {
      const level = lit.length > 0 ? (states.get(name)?.percent ?? 100) : 0;
      return { on: true, percent: Math.min(100, Math.max(1, level + direction * (slots.percent ?? STEP_PERCENT))) };
    });
    return report({ ...results, failures: [...failures, ...results.failures] }, context, sentenceFor);
  };

const isOrAre = (count: number): string => (count === 1 ? "is" : "are");

function stateInWords({ on, percent, color }: DeviceState): string {
  if (!on) return "off";
  return ["on", percent && percent < 100 ? ` at ${percent}%` : "", color ? `, in ${color}` : ""].join("");
}

export const devicesSkill: Skill = {
  intents: {
    turn_on: setAll(() => ({ on: true })),
    turn_off: setAll(() => ({ on: false })),
    set_brightness: setLevel,
    set_speed: setLevel,
    set_color: setAll(({ slots: { color, kelvin } }) => (color ? { on: true, color } : { on: true, kelvin })),
    brighten: stepLevel(1),
    dim: stepLevel(-1),
    async toggle({ targets }, context) {
      const opposite = async (name: string): Promise<DeviceState> => ({
        on: !(await context.home.read(name, context.signal)).on,
      });
      return report(await setEach(targets, context, opposite), context, sentenceFor);
    },
    async get_state({ targets }, context) {
      const states = await onEach(targets, async (name) => {
        const state = await context.home.read(name, context.signal);
        return stateInWords(targets.length > MOST_NAMES ? { on: state.on } : state);
      });
      return report(states, context, (names, state, count) => `${names} ${isOrAre(count)} ${state}.`);
    },
  },
};
