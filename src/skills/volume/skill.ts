import { z } from "zod";
import {
  type ActionContext,
  action,
  type Intent,
  intent,
  type Result,
  type Skill,
  undoable,
} from "../../actions/skill.ts";
import { intentForLevel, percent, readLevel } from "../../slots/levels.ts";
import en from "./en.toml";

const STEP_PERCENT = 10;

async function setVolume(wanted: number, muted: boolean, context: ActionContext): Promise<Result> {
  const before = context.status();
  const undo = action("set_volume", { percent: before.volume, muted: before.muted });
  const volume = Math.min(100, Math.max(0, Math.round(wanted)));
  await context.volume.save({ volume, muted });
  context.send({ type: "volume.changed", volume, muted });
  return undoable(context.say("volume.set", { volume, muted }), undo);
}

const ownSound = { later: true, changesSubject: true } as const;

const step = (direction: 1 | -1): Intent =>
  intent({
    ...ownSound,
    slots: { percent: percent("dial") },
    run: ({ slots }, context) =>
      setVolume(context.status().volume + direction * (slots.percent ?? STEP_PERCENT), false, context),
  });

export const volume: Skill = {
  languages: { en },
  intents: {
    volume_up: step(1),
    volume_down: step(-1),
    set_volume: intent({
      ...ownSound,
      // "keep" leaves the sound muted if it is, as a slider does.
      slots: { percent: percent("dial"), muted: { schema: z.union([z.boolean(), z.literal("keep")]) } },
      needs: ["percent"],
      run: ({ slots: { percent = 0, muted = false } }, context) =>
        setVolume(percent, muted === "keep" ? context.status().muted : muted, context),
    }),
    mute: intent({
      ...ownSound,
      later: { opposite: "unmute" },
      run: (_, context) => setVolume(context.status().volume, true, context),
    }),
    unmute: intent({
      ...ownSound,
      run: (_, context) => setVolume(context.status().volume || STEP_PERCENT, false, context),
    }),
  },

  meant(guess, sentence, { lastTargets }) {
    if (guess === "mute" || guess === "unmute") return undefined;
    if (guess !== "set_volume" && lastTargets.length && sentence.has("volume.it") && !sentence.has("volume.sound")) {
      return [{ intent: guess === "volume_up" ? "brighten" : "dim" }];
    }
    if (readLevel(sentence)?.percent === 0) return [{ intent: "mute" }];
    return [
      { intent: intentForLevel(sentence, guess, { up: "volume_up", down: "volume_down", set: "set_volume" }) ?? guess },
    ];
  },
};
