/** The owner's [[commands]], and two of the same form that tell how a Pika with no screen can be found. */
import { networkInterfaces } from "node:os";
import { z } from "zod";
import type { Action, Slots } from "../../../machines/decision.ts";
import { fewOf, reasonOf } from "../../actions/each-device.ts";
import type { CommandSettings } from "../../actions/own-commands.ts";
import { PROGRAM_LIMITS } from "../../actions/programs.ts";
import { type ActionContext, action, failure, intent, type Situation, type Skill } from "../../actions/skill.ts";
import { unlessAborted } from "../../base/abortable.ts";
import { PikaError } from "../../base/errors.ts";
import { VERSION } from "../../base/version.ts";
import { resolveSteps, stepFinder } from "../../home/steps.ts";
import { callHttp } from "../../integrations/http-call.ts";
import en from "./en.toml";

/** The reply waits this long for a program, which then runs on by itself. */
const REPLY_WAIT_MS = 30_000;

const BUILT_IN: Record<string, (context: ActionContext) => string> = {
  "pika address"({ language, say }) {
    const all = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
    const found = all.filter(({ family, internal }) => family === "IPv4" && !internal).map(({ address }) => address);
    return say("commands.address", { addresses: language.listed(found.slice(0, 2)) || undefined });
  },
  "pika version": ({ say }) => say("commands.version", { version: VERSION }),
};

/** Puts each slot's value for its {name}, as `quote` writes it. A list that was not spoken is left empty. */
function fill(text: string, command: CommandSettings, slots: Slots, quote = (value: string): string => value): string {
  const isOptionalSlot = (name: string): boolean =>
    Object.hasOwn(command.lists, name) || command.sentences.some((sentence) => sentence.includes(`:${name}}`));
  return text.replace(/\{(\w+)\}/g, (whole, name: string) => {
    if (Object.hasOwn(slots, name)) return quote(String(slots[name]));
    return isOptionalSlot(name) ? "" : whole;
  });
}

/** Resolves with a reply if the program is still running. Whatever goes wrong after that is told as a notice. */
async function runProgram(name: string, words: string[], context: ActionContext): Promise<string | undefined> {
  const { programs, env, signal, say, send } = context;
  if (programs.count >= PROGRAM_LIMITS.atOnce) throw new PikaError("program_failed", say("commands.too_many"));
  const trouble = Promise.try(() => programs.start(words, env)).then(
    (ending) => {
      if (typeof ending === "object") return ending.code ? say("commands.failed", { name, ...ending }) : undefined;
      return ending === "stopped" ? undefined : say("commands.unfinished", { name, ending, ...PROGRAM_LIMITS });
    },
    () => say("commands.not_started", { name }),
  );
  const told = await unlessAborted(trouble, AbortSignal.any([signal, AbortSignal.timeout(REPLY_WAIT_MS)])).catch(
    () => null,
  );
  if (told) throw new PikaError("program_failed", told);
  if (told === undefined) return undefined;
  trouble.then((text) => text && send({ type: "notice.posted", text }));
  return say("commands.still_running", { name });
}

/** Everything but the scene, each as a job that may fail by itself. */
function callsOf(command: CommandSettings, slots: Slots, context: ActionContext): (() => Promise<unknown>)[] {
  const { name, http, mqtt, run } = command;
  const filled = (text: string, quote?: (value: string) => string): string => fill(text, command, slots, quote);
  function toArgument(word: string, at: number): string {
    const argument = at ? filled(word) : word;
    const isOption = /^(-\D|@)/.test(argument) && word.startsWith("{");
    const climbs = (path: string): boolean => /(^|\/)\.\.(\/|$)/.test(path);
    if (isOption || (climbs(argument) && !climbs(word)))
      throw new PikaError("program_failed", context.say("commands.not_text"));
    return argument;
  }
  const calls: (() => Promise<unknown>)[] = [];
  if (http) {
    const body = http.method === "GET" ? undefined : slots;
    calls.push(() => callHttp(name, { ...http, url: filled(http.url, encodeURIComponent), body }, context.signal));
  }
  if (mqtt) {
    const topic = filled(mqtt.topic, (value) => value.replace(/[/+#]|^\$/g, "_"));
    const isJson = /^\s*(\[|\{\s*")/.test(mqtt.payload ?? "");
    const quote = (value: string): string => (isJson ? JSON.stringify(value).slice(1, -1) : value);
    const payload = mqtt.payload === undefined ? JSON.stringify(slots) : filled(mqtt.payload, quote);
    calls.push(() => context.home.publish(topic, payload, context.signal));
  }
  // What was said can fill an argument, but never picks the program.
  if (run) calls.push(async () => ({ running: await runProgram(name, run.map(toArgument), context) }));
  return calls;
}

function steps(slots: Slots, { settings, devices }: Situation): Action[] {
  const command = settings.commands.find(({ name }) => name === slots.name);
  if (!command?.set.length) return [];
  const filled = (name?: string): string | undefined => name && fill(name, command, slots);
  const said = command.set.map(({ device, group, room, floor, ...rest }) => ({
    ...rest,
    device: filled(device),
    group: filled(group),
    room: filled(room),
    floor: filled(floor),
  }));
  return resolveSteps(said, stepFinder([...devices.values()])).map(({ targets, change }) =>
    action("set_state", change, targets),
  );
}

export const commands: Skill = {
  languages: { en },
  intents: {
    custom: intent({
      slots: { name: { schema: z.string() } },
      needs: ["name"],
      takesAnySlot: true,
      later: true,
      steps,
      async run({ slots }, context) {
        const { settings, perform, say } = context;
        const { name = "" } = slots;
        const command = settings.commands.find((one) => one.name === name);
        if (!command)
          return Object.hasOwn(BUILT_IN, name)
            ? `${BUILT_IN[name]?.(context)}`
            : failure(say("commands.gone", { name }));
        const calls = callsOf(command, slots, context).map((call) =>
          Promise.try(call).then(
            (result) => ({ ok: true, reply: (result as { running?: string } | undefined)?.running ?? "" }),
            (error) => failure(reasonOf(error, name, context)),
          ),
        );
        const [scene, others] = await Promise.all([
          Promise.all(steps(slots, context).map(perform)),
          Promise.all(calls),
        ]);
        const undo = scene.flatMap((outcome) => outcome.undo ?? []);
        const failures = [...scene, ...others].flatMap(({ ok, reply }) => (ok ? [] : reply));
        if (failures.length > 0) {
          const rest = failures.length < scene.length + others.length ? [say("commands.rest_done")] : [];
          return { ...failure([...fewOf(failures, context), ...rest].join(" ")), undo };
        }
        const said = fill(command.say ?? say("commands.done"), command, slots).replace(/ +(?=[ ,.!?])/g, "");
        return { ok: true, reply: others.find(({ reply }) => reply)?.reply ?? said.trim(), undo };
      },
    }),
  },
};
