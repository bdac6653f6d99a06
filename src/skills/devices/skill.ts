/** Whatever can be switched, dimmed or coloured. */
import type { Slots } from "../../../machines/decision.ts";
import { onEach, type Report } from "../../actions/each-device.ts";
import { MOST_NAMES_SAID } from "../../actions/questions.ts";
import { type ActionContext, type Guard, type Intent, intent, type Skill } from "../../actions/skill.ts";
import { type DeviceState, stateSchema } from "../../home/capabilities.ts";
import { color, kelvin, namesColor } from "../../slots/colors.ts";
import { intentForLevel, percent } from "../../slots/levels.ts";
import type { TargetType } from "../../slots/targets.ts";
import en from "./en.toml";

const STEP_PERCENT = 20;

const switchable: TargetType = { needs: "on_off", kind: "light" };
const dimmable: TargetType = { needs: "level", kind: "light", impliesHere: true, takesColor: true };

async function set(name: string, change: DeviceState, { home, signal }: ActionContext): Promise<Report> {
  await home.set(name, change, signal);
  const { on, color, kelvin, percent } = change;
  if (!on || (color ?? kelvin ?? percent) === undefined) return ["devices.switched", { on }];
  return ["devices.set", { color, kelvin, percent }];
}

const setAll =
  (changeOf: (slots: Slots) => DeviceState): Intent["run"] =>
  ({ targets, slots }, context) =>
    onEach(targets, context, (name) => set(name, changeOf(slots), context));

/** Going off is guarded by `protect`, and anything else by `confirm`. */
const riskOf = ({ on, percent, color }: Slots): Guard[] =>
  on === false || percent === 0 || color === "black" ? ["protect"] : ["confirm"];

const setLevel = {
  needs: ["percent"],
  risk: riskOf,
  later: true,
  run: setAll(({ percent }) => (percent ? { on: true, percent: Number(percent) } : { on: false })),
} as const;

/** Those that are off stay off, unless all are and more light is wanted. */
const stepLevel = (direction: 1 | -1): Intent =>
  intent({
    targets: dimmable,
    slots: { percent: percent() },
    risk: ["confirm"],
    later: true,
    async run({ targets, slots }, context) {
      const reads = new Map(targets.map((name) => [name, context.home.read(name, context.signal)]));
      const anyIsLit = (await Promise.allSettled(reads.values())).some(
        (it) => it.status === "fulfilled" && it.value.on,
      );
      return onEach(targets, context, async (name) => {
        const { on, percent = 100 } = await (reads.get(name) as Promise<DeviceState>);
        if (!on && (anyIsLit || direction < 0)) return anyIsLit ? undefined : ["devices.already_off"];
        const level = (on ? percent : 0) + direction * (slots.percent ?? STEP_PERCENT);
        return set(name, { on: true, percent: Math.min(100, Math.max(1, level)) }, context);
      });
    },
  });

export const devices: Skill = {
  languages: { en },
  intents: {
    turn_on: intent({
      targets: { ...switchable, takesColor: true },
      risk: ["confirm"],
      later: { opposite: "turn_off" },
      run: setAll(() => ({ on: true })),
    }),
    turn_off: intent({
      targets: switchable,
      risk: ["protect"],
      later: { opposite: "turn_on" },
      run: setAll(() => ({ on: false })),
    }),
    toggle: intent({
      targets: switchable,
      risk: ["confirm", "protect"],
      later: true,
      run: ({ targets }, context) =>
        onEach(targets, context, async (name) =>
          set(name, { on: !(await context.home.read(name, context.signal)).on }, context),
        ),
    }),
    get_state: intent({
      targets: { ...switchable, takesColor: true },
      risk: "harmless",
      run: ({ targets }, context) =>
        onEach(targets, context, async (name) => {
          const { on, percent, color } = await context.home.read(name, context.signal);
          const details =
            on && targets.length <= MOST_NAMES_SAID ? { percent: percent === 100 ? undefined : percent, color } : {};
          return ["devices.state", { on, percent: undefined, color: undefined, ...details }];
        }),
    }),
    brighten: stepLevel(1),
    dim: stepLevel(-1),
    set_brightness: intent({
      ...setLevel,
      targets: dimmable,
      slots: { percent: percent() },
      instead: { fan: "set_speed" },
    }),
    set_speed: intent({
      ...setLevel,
      targets: { ...dimmable, kind: "fan" },
      slots: { percent: percent("notch") },
      instead: { light: "set_brightness" },
    }),
    set_color: intent({
      targets: { ...dimmable, needs: "color" },
      slots: { color, kelvin },
      needs: ["color", "kelvin"],
      risk: riskOf,
      later: true,
      run: setAll(({ color, kelvin }) => ({ on: true, ...(color ? { color } : { kelvin }) }) as DeviceState),
    }),
    set_state: intent({
      targets: { kind: "light" },
      slots: Object.fromEntries(Object.entries(stateSchema.shape).map(([field, schema]) => [field, { schema }])),
      risk: riskOf,
      run: setAll((slots) => stateSchema.parse(slots)),
    }),
  },

  meant(guess, sentence, { home }) {
    const namesDevice = sentence.tokens.some(({ kind, text }) => kind === "device" || home.nouns.has(text));
    // A room's temperature is not its lights' business, unless it is in kelvin or a shade of white.
    if (!namesDevice && !sentence.isAnswer && sentence.says("devices.heating")) return [];
    if (["turn_off", "toggle", "get_state"].includes(guess)) return undefined;
    const set = guess === "set_speed" ? guess : "set_brightness";
    const level = intentForLevel(sentence, guess, { up: "brighten", down: "dim", set });
    const intents = [...(namesColor(sentence) ? ["set_color"] : []), ...(level ? [level] : [])];
    return intents.length ? intents.map((intent) => ({ intent })) : undefined;
  },
};
