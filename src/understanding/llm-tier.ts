/** Lets a language model say what a sentence means, and trusts none of it until it is checked against the home. */
import { z } from "zod";
import { type Action, type Intent, WEEKDAYS } from "../../machines/decision.ts";
import { unlessAborted } from "../base/abortable.ts";
import { PikaError } from "../base/errors.ts";
import { COLORS } from "../home/colors.ts";
import type { LanguageModel, Message } from "../llm/language-model.ts";
import { type Example, promptExamples } from "./classifier/examples.ts";
import { plainSentence, wordFeatures } from "./classifier/features.ts";
import { singular } from "./home-index.ts";
import { LANGUAGE } from "./language.ts";
import { isForDevices } from "./questions.ts";
import { mentionsIn } from "./readers/devices.ts";
import { readPlan } from "./readers/index.ts";
import { action, type Context, type Plan } from "./readers/reader.ts";
import { findTargets } from "./readers/targets.ts";
import { LONGEST_SECONDS, readTiming } from "./readers/timing.ts";
import { type Token, toTokens } from "./tokens.ts";
import { textOf, toWords } from "./words.ts";

const NEAREST = 6;
const MOST_DEVICES = 40;
const MOST_ACTIONS = 4;
const MOST_TOKENS = 250;
const MOST_CHARACTERS = 8000;
const INTENTS = [...LANGUAGE.keys()];

const seconds = z.int().min(-LONGEST_SECONDS).max(LONGEST_SECONDS);
const SLOTS = {
  percent: z.int().min(0).max(100),
  color: z.enum(Object.keys(COLORS)),
  kelvin: z.int().min(1000).max(10_000),
  seconds,
  name: z.string().max(100),
  all: z.boolean(),
  time: z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/),
  days: z.array(z.enum(WEEKDAYS)).max(7),
  day: z.enum([...WEEKDAYS, "today", "tomorrow"]),
  delay_seconds: seconds.min(1),
  for_seconds: seconds.min(1),
};

const replySchema = z.object({
  route: z.enum(["act", "clarify", "ask", "ignore"]),
  actions: z
    .array(
      z.object({
        intent: z.enum(INTENTS),
        targets: z.array(z.string().max(100)).max(5000).default([]),
        slots: z.object(SLOTS).partial().default({}),
      }),
    )
    .max(MOST_ACTIONS)
    .default([]),
});

const object = (properties: Record<string, unknown>): Record<string, unknown> => ({
  type: "object",
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
});

/** A local model writes every property that is listed, so each set of slots is an alternative of its own. */
function jsonSchema(names: string[]): Record<string, unknown> {
  const [integer, text] = [{ type: "integer" }, { type: "string", maxLength: 30 }];
  const days = { type: "array", items: { enum: WEEKDAYS }, maxItems: 7 };
  const slots = [
    {},
    { percent: integer },
    { color: { enum: Object.keys(COLORS) } },
    { kelvin: integer },
    { seconds: integer },
    { seconds: integer, name: text },
    { name: text },
    { all: { type: "boolean" } },
    { time: text },
    { time: text, days },
    { time: text, day: { enum: SLOTS.day.options } },
    { delay_seconds: integer },
    { for_seconds: integer },
  ];
  const targets = { type: "array", items: names.length ? { enum: names } : text, maxItems: names.length };
  const items = object({ intent: { enum: INTENTS }, targets, slots: { anyOf: slots.map(object) } });
  return object({
    route: { enum: ["act", "clarify", "ask"] },
    actions: { type: "array", items, maxItems: MOST_ACTIONS },
  });
}

type KnownExample = Example & { features: Set<string> };
let known: Promise<KnownExample[]> | undefined;

async function gatherExamples(): Promise<KnownExample[]> {
  const examples: KnownExample[] = [];
  for (const example of promptExamples()) {
    examples.push({ ...example, features: new Set(wordFeatures(textOf(toWords(example.text)))) });
    if (examples.length % 20 === 0) await new Promise((resolve) => setImmediate(resolve));
  }
  return examples;
}

/** The examples that share most words with the sentence, as turns of a chat, the nearest last. */
async function nearestTurns(tokens: readonly Token[], context: Context): Promise<Message[]> {
  known ??= gatherExamples();
  const features = wordFeatures(plainSentence(tokens));
  const ranked = (await known)
    .map((example) => ({
      example,
      score: features.filter((feature) => example.features.has(feature)).length / Math.sqrt(example.features.size),
    }))
    .sort((a, b) => b.score - a.score)
    .map(({ example }) => example);
  // The prompt always shows both a command and something that is none.
  const contrast = ranked.find(({ label }) => (label === "other") !== (ranked[0]?.label === "other"));
  const chosen = [...new Set([...ranked.slice(0, NEAREST - 1), ...(contrast ? [contrast] : [])])];
  return chosen.reverse().flatMap(({ label, text }): Message[] => {
    const plan = label === "other" ? undefined : readPlan(label, toTokens(toWords(text), context.home), context);
    const actions = plan?.actions.map((one) => ({ ...one, targets: one.targets.slice(0, 4) })) ?? [];
    return [
      { role: "user", content: text },
      { role: "assistant", content: JSON.stringify({ route: plan ? "act" : "ask", actions }) },
    ];
  });
}

/** In a large home, the devices that the sentence may be about come first. */
function devicesToShow(tokens: readonly Token[], { home, lastTargets }: Context): string[][] {
  const spoken = tokens.flatMap((token) =>
    "devices" in token ? token.devices : (home.byWord.get(singular(token.text)) ?? []).slice(0, 8),
  );
  const last = home.devices.filter(({ name }) => lastTargets.includes(name));
  const devices =
    home.devices.length > MOST_DEVICES
      ? [...new Set([...spoken, ...last, ...home.here, ...home.devices])]
      : home.devices;
  return devices.slice(0, MOST_DEVICES).map(({ name, kind, room }) => [name, kind, room ?? ""]);
}

function instructions(devices: string[][], { home, lastTargets }: Context): string {
  return [
    "You sort what is said to a home appliance. Reply with JSON only.",
    'Route "act" is for a command that one of the intents serves, and "ask", with no actions, for anything else.',
    'If the device is not in the list, give route "clarify" and no targets.',
    `Intents: ${INTENTS.join(", ")}.`,
    `Devices (name, kind, room): ${JSON.stringify(devices)}`,
    `In this room: ${JSON.stringify(home.here.slice(0, MOST_DEVICES).map(({ name }) => name))}`,
    ...(lastTargets.length ? [`"It" means: ${JSON.stringify(lastTargets.slice(0, MOST_DEVICES))}`] : []),
  ].join("\n");
}

function slotsOf(intent: Intent): string {
  if (intent.includes("timer")) return "seconds name all";
  if (intent.includes("alarm")) return "time days day all";
  if (intent === "set_color") return "color kelvin delay_seconds";
  if (/^(turn_|mute)/.test(intent)) return "delay_seconds for_seconds";
  return LANGUAGE.get(intent)?.harmless ? "" : "percent delay_seconds";
}

/** Keeps only the slots that the intent has, and no targets at all if one of them is not in the home. */
function checkAction(said: z.infer<typeof replySchema>["actions"][number], { home }: Context): Action {
  const allowed = slotsOf(said.intent).split(" ");
  const slots = Object.entries(said.slots).filter(
    ([name, value]) =>
      allowed.includes(name) && !(name === "seconds" && said.intent !== "extend_timer" && Number(value) <= 0),
  );
  const checked = action(said.intent, Object.fromEntries(slots));
  const names = new Set(home.devices.map(({ name }) => name));
  const isReal = isForDevices(checked) && said.targets.every((name) => names.has(name));
  return { ...checked, targets: isReal ? [...new Set(said.targets)] : [] };
}

/** A model may pick a real device for a name that the home lacks, or do now what was meant for later. */
function heldToTheWords(plan: Plan, tokens: readonly Token[], context: Context): Plan {
  const changes = plan.actions.filter((one) => isForDevices(one) && one.intent !== "get_state");
  if (!changes.length) return plan;
  const isUnknown = mentionsIn(tokens).some(
    (mention) =>
      mention.modifiers.length && findTargets([mention], context, { kind: "light", impliesHere: false }).reason,
  );
  const { slots, caveat } = readTiming(tokens, true);
  const isHasty = Object.entries(slots).some(([name, value]) => !changes.some((one) => one.slots[name] === value));
  return { ...plan, caveat, doubtful: plan.doubtful || isUnknown || isHasty };
}

function parseReply(text: string): z.infer<typeof replySchema> {
  const json = text.replace(/<think>[\s\S]*?<\/think>/, "");
  try {
    const value = JSON.parse(json.slice(json.indexOf("{"), json.lastIndexOf("}") + 1), (_, part) => part ?? undefined);
    return replySchema.parse(value);
  } catch (cause) {
    throw new PikaError("bad_classification", "The language model's reply is not a Decision.", { cause });
  }
}

/** Nothing, if the model takes the sentence for no command. Rejects if the model fails or writes nonsense. */
export async function askModel(
  model: LanguageModel,
  tokens: readonly Token[],
  context: Context,
  signal: AbortSignal,
): Promise<Plan | undefined> {
  const devices = devicesToShow(tokens, context);
  const messages: Message[] = [
    { role: "system", content: instructions(devices, context) },
    ...(await nearestTurns(tokens, context)),
    { role: "user", content: textOf(tokens) },
  ];
  async function collect(): Promise<string> {
    let text = "";
    const schema = jsonSchema(devices.map(([name]) => `${name}`));
    for await (const piece of model.complete({ messages, maxTokens: MOST_TOKENS, signal, jsonSchema: schema })) {
      text += piece;
      if (text.length > MOST_CHARACTERS) break;
    }
    return text;
  }
  const { route, actions } = parseReply(await unlessAborted(collect(), signal));
  if (route === "ask" || route === "ignore" || !actions.length) return undefined;
  const checked = actions.map((said) => checkAction(said, context));
  return heldToTheWords({ actions: checked, doubtful: route === "clarify" }, tokens, context);
}
