import type { Action } from "../../machines/decision.ts";
import type { Outcome } from "../../machines/events.ts";
import { commandSchema } from "../actions/own-commands.ts";
import { PikaError } from "../base/errors.ts";
import type { Settings } from "../settings/schema.ts";
import { aboutSkill } from "./about.ts";
import { alarmsSkill } from "./alarms.ts";
import { clockSkill } from "./clock.ts";
import { customSkill } from "./custom.ts";
import { devicesSkill } from "./devices.ts";
import { doForAWhile, postpone } from "./later.ts";
import { failure, type Handler, type Phrase, type Skill, type SkillContext } from "./skill.ts";
import { timersSkill } from "./timers.ts";
import { volumeSkill } from "./volume.ts";

const SKILLS: Skill[] = [
  devicesSkill,
  timersSkill,
  alarmsSkill,
  clockSkill,
  volumeSkill,
  customSkill,
  aboutSkill,
  // The press has already stopped whatever was going on.
  { intents: { cancel: () => "Okay." } },
];

/** The skills' own sentences, but for those whose name the owner has taken. */
function phrasesFor({ commands }: Settings): Phrase[] {
  return SKILLS.flatMap((skill) => skill.phrases ?? []).filter((it) => !commands.some(({ name }) => name === it.name));
}

/** The settings as understanding sees them: the skills' own sentences follow the owner's commands. */
export function withSkillPhrases(settings: Settings): Settings {
  const phrases = phrasesFor(settings).map(({ name, sentences, lists }) =>
    commandSchema.parse({ name, sentences, lists }),
  );
  return { ...settings, commands: [...settings.commands, ...phrases] };
}

function handlerFor({ intent, slots }: Action, settings: Settings): Handler | undefined {
  const phrase = intent === "custom" && phrasesFor(settings).find(({ name }) => name === slots.name);
  if (phrase) return (_, context) => phrase.answer(slots, context);
  return SKILLS.find((skill) => skill.intents?.[intent])?.intents?.[intent];
}

async function carryOutOne(action: Action, context: SkillContext): Promise<Outcome> {
  const { delay_seconds: delay, ...undelayed } = action.slots;
  const { for_seconds: length, ...untimed } = action.slots;
  try {
    if (delay) return await postpone({ ...action, slots: undelayed }, delay, context);
    if (length) {
      return await doForAWhile({ ...action, slots: untimed }, length, context, (it) => carryOutOne(it, context));
    }
    const answer = await handlerFor(action, context.settings)?.(action, context);
    return typeof answer === "string" ? { ok: true, reply: answer } : (answer ?? failure("I can't do that."));
  } catch (error) {
    if (error instanceof PikaError) return failure(error.message);
    throw error;
  }
}

/** Carries the actions out in the order in which they were said, and tells what came of each. */
export async function carryOut(actions: Action[], context: SkillContext): Promise<Outcome> {
  const outcomes: Outcome[] = [];
  for (const action of actions) {
    context.signal.throwIfAborted();
    outcomes.push(await carryOutOne(action, context));
  }
  // A question back comes last, where its answer can follow.
  const question = outcomes.findLast((outcome) => outcome.clarify);
  const told = [...outcomes.filter((outcome) => outcome !== question), ...(question ? [question] : [])];
  return {
    ok: told.every(({ ok }) => ok),
    reply: told.map(({ reply }) => reply).join(" "),
    clarify: question?.clarify,
  };
}
