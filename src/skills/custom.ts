import type { Slots } from "../../machines/decision.ts";
import type { CommandSettings } from "../actions/own-commands.ts";
import { PikaError } from "../base/errors.ts";
import { callHttp } from "../integrations/http-call.ts";
import type { Settings } from "../settings/schema.ts";
import { failure, fewOf, reasonOf, type Skill, type SkillContext } from "./skill.ts";

const PROGRAM_LIMIT_MS = 30_000;

/** Puts each slot's value for its {name}, as `quote` writes it. A list that was not spoken is left empty. */
function fill(text: string, command: CommandSettings, slots: Slots, quote = (value: string): string => value): string {
  const isOptionalSlot = (name: string): boolean =>
    Object.hasOwn(command.lists, name) || command.sentences.some((sentence) => sentence.includes(`:${name}}`));
  return text.replace(/\{(\w+)\}/g, (whole, name: string) => {
    if (Object.hasOwn(slots, name)) return quote(String(slots[name]));
    return isOptionalSlot(name) ? "" : whole;
  });
}

async function runProgram(name: string, words: string[], { env, signal }: SkillContext): Promise<void> {
  const { OPENAI_API_KEY: _key, ...rest } = env;
  let program: Bun.Subprocess;
  try {
    const stdio: ["ignore", "ignore", "ignore"] = ["ignore", "ignore", "ignore"];
    program = Bun.spawn(words, { env: rest, stdio, signal, timeout: PROGRAM_LIMIT_MS, killSignal: "SIGKILL" });
  } catch (cause) {
    throw new PikaError("program_failed", `I couldn't start the program for ${name}.`, { cause });
  }
  const code = await program.exited;
  if (program.signalCode) throw new PikaError("program_failed", `The program for ${name} didn't finish.`);
  if (code !== 0) throw new PikaError("program_failed", `The program for ${name} failed, with code ${code}.`);
}

/** Everything but the scene, each as a job that may fail by itself. */
function callsOf(command: CommandSettings, slots: Slots, context: SkillContext): (() => Promise<unknown>)[] {
  const { name, http, mqtt, run } = command;
  const filled = (text: string, quote?: (value: string) => string): string => fill(text, command, slots, quote);
  const calls: (() => Promise<unknown>)[] = [];
  if (http) {
    const body = http.method === "GET" ? undefined : slots;
    calls.push(() => callHttp(name, { ...http, url: filled(http.url, encodeURIComponent), body }, context.signal));
  }
  if (mqtt) {
    const topic = filled(mqtt.topic, (value) => value.replace(/[/+#]/g, "_"));
    const isJson = /^\s*(\[|\{\s*")/.test(mqtt.payload ?? "");
    const quote = (value: string): string => (isJson ? JSON.stringify(value).slice(1, -1) : value);
    const payload = mqtt.payload === undefined ? JSON.stringify(slots) : filled(mqtt.payload, quote);
    calls.push(() => context.home.publish(topic, payload, context.signal));
  }
  // What was said can fill an argument, but never picks the program.
  if (run)
    calls.push(() => runProgram(name, [...run.slice(0, 1), ...run.slice(1).map((word) => filled(word))], context));
  return calls;
}

const sameName = (one: string, other: string): boolean => one.toLowerCase() === other.toLowerCase();

export const customSkill: Skill = {
  intents: {
    async custom({ slots }, context) {
      const { home, settings, signal } = context;
      const command = settings.commands.find(({ name }) => name === slots.name);
      if (!command) return failure(`There is no command called ${slots.name} any more.`);
      const scene = command.set.map(({ device, ...change }) => () => {
        const name = home.devices().find((known) => sameName(known.name, device))?.name ?? device;
        return home.set(name, change, signal);
      });
      const jobs = [...scene, ...callsOf(command, slots, context)];
      const results = await Promise.allSettled(jobs.map(async (job) => job()));
      const failures = results.flatMap((it) => (it.status === "rejected" ? [reasonOf(it.reason, command.name)] : []));
      if (failures.length > 0) {
        return failure([...fewOf(failures), ...(failures.length < jobs.length ? ["The rest is done."] : [])].join(" "));
      }
      return fill(command.say ?? "Done.", command, slots)
        .replace(/ +(?=[ ,.!?])/g, "")
        .trim();
    },
  },
};

/** Names in a scene that no device has. Those that Home Assistant will bring can't be known yet. */
export function checkScenes(settings: Settings): { path: (string | number)[]; message: string }[] {
  if (settings.home_assistant.url) return [];
  return settings.commands.flatMap(({ set }, index) =>
    set.flatMap(({ device }, step) =>
      settings.devices.some(({ name }) => sameName(name, device))
        ? []
        : [{ path: ["commands", index, "set", step, "device"], message: `there is no device called "${device}"` }],
    ),
  );
}
