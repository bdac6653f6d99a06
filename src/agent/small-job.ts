/** A small model's job: one call, chosen among a few tools and devices, held to a grammar. */
import { z } from "zod";
import type { ToolCall } from "../../machines/work.ts";
import { forGrammar } from "../llm/grammar-schema.ts";
import type { LanguageModel, Message } from "../llm/language-model.ts";
import { withoutThoughts } from "../llm/plain-text.ts";
import { madeUpId } from "../llm/tool-calls.ts";
import { type Offer, type Shortlist, serves } from "./nearest.ts";
import { type Hands, stateOf } from "./parts.ts";

const MOST_TARGETS = 2;
const LONGEST_NEED = 40;
const MOST_TOKENS = 120;
const MOST_CHARACTERS = 4000;

const choice = z.object({ call: z.looseObject({ tool: z.string().max(100) }) });

const object = (properties: Record<string, unknown>): Record<string, unknown> => ({
  type: "object",
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
});

/** A grammar makes a model write every property that it lists, so it lists only what a call can't do without. */
const neededBy = ({ entry, tool }: Offer): string[] =>
  entry ? (entry.needs?.slice(0, 1) ?? []) : (tool.function.parameters.required ?? []);

function schemaOf({ offers, devices }: Shortlist): Record<string, unknown> {
  const calls = offers.map((offer) => {
    const { name, parameters } = offer.tool.function;
    const names = devices.filter((device) => offer.entry && serves(offer.entry, device)).map((device) => device.name);
    const targets = { type: "array", items: { enum: names }, minItems: 1, maxItems: MOST_TARGETS };
    const slots = neededBy(offer).map((slot) => [
      slot,
      forGrammar(parameters.properties?.[slot] ?? { type: "string" }),
    ]);
    return object({ ...(names.length > 0 && { targets }), tool: { const: name }, ...Object.fromEntries(slots) });
  });
  const anyOf = [...calls, { type: "null" }];
  // A small model chooses better once it has named the need, and names a device better than a tool.
  return object({ need: { type: "string", maxLength: LONGEST_NEED }, call: { anyOf } });
}

/** All but the last message is the same every time, so it is evaluated only once. */
function messagesFor(sentence: string, { offers, devices }: Shortlist, { catalogue, home }: Hands): Message[] {
  const { language } = catalogue;
  const turn = (devices?: string, tools?: string, said?: string): Message => ({
    role: "user",
    content: language.say("agent.choice", { devices, tools, sentence: said }),
  });
  const tools = offers.map((offer) => {
    const { name, description } = offer.tool.function;
    const slots = neededBy(offer).join(", ");
    return `${name}${slots && `(${slots})`}${offer.entry ? "" : `: ${description.slice(0, 100)}`}`;
  });
  return [
    { role: "system", content: language.say("agent.choose") },
    ...language
      .entry<string[][]>("asking.examples")
      .flatMap(([devices, tools, said, reply]): Message[] => [
        turn(devices, tools, said),
        { role: "assistant", content: `${reply}` },
      ]),
    turn(devices.map((device) => `${device.name} (${stateOf(device, home)})`).join(", "), tools.join(", "), sentence),
  ];
}

/** No calls, if the model wants none or writes nonsense. */
export async function choose(
  model: LanguageModel,
  sentence: string,
  shortlist: Shortlist,
  hands: Hands,
  signal: AbortSignal,
): Promise<ToolCall[]> {
  const request = { messages: messagesFor(sentence, shortlist, hands), jsonSchema: schemaOf(shortlist) };
  let written = "";
  for await (const piece of model.complete({ ...request, maxTokens: MOST_TOKENS, temperature: 0, signal })) {
    written += piece;
    if (written.length > MOST_CHARACTERS) break;
  }
  const text = withoutThoughts(written);
  try {
    const { tool, ...rest } = choice.parse(JSON.parse(text.slice(text.indexOf("{"), text.lastIndexOf("}") + 1))).call;
    return [{ id: madeUpId(), name: tool, arguments: JSON.stringify(rest) }];
  } catch {
    return [];
  }
}
