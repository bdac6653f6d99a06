import { afterAll, describe, expect, test } from "bun:test";
import { conversationAfter } from "../../machines/context.ts";
import { describeDevices } from "../../src/integrations/describe.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { createUnderstanding } from "../../src/understanding/understanding.ts";
import { MODELS_FOLDER } from "../support/basics.ts";

const device = (name, kind, room, floor, aliases = []) => ({ name, kind, room, floor, aliases });

export const HOME = {
  room: "Lounge",
  devices: [
    device("Sofa Lamp", "light", "Lounge", "Downstairs"),
    device("Pendant", "light", "Lounge", "Downstairs"),
    device("Tower Fan", "fan", "Lounge", "Downstairs"),
    device("Worktop", "light", "Kitchen", "Downstairs"),
    device("Kitchen Spots", "light", "Kitchen", "Downstairs"),
    device("Kettle", "switch", "Kitchen", "Downstairs"),
    device("Nightstand", "light", "Bedroom", "Upstairs", ["reading light"]),
    device("Desk Light 2", "light", "Study", "Upstairs", ["reading light"]),
  ],
};

/** Understanding with the real sentence model, closed when the file's tests end. */
export function understandingOf(raw = HOME, models = {}) {
  const settings = settingsSchema.parse(raw);
  const understanding = createUnderstanding({
    settings,
    devices: describeDevices(settings).map((one) => ({ ...one, library: ["Velvet Harbour"] })),
    modelsFolder: MODELS_FOLDER,
    ...models,
  });
  afterAll(() => understanding.close());
  return understanding;
}

/** The last Decision of a conversation. */
export async function converse(understanding, ...sentences) {
  let conversation = { lastTargets: [] };
  for (const sentence of sentences.slice(0, -1)) {
    conversation = conversationAfter(conversation, await understanding.decide(sentence, conversation));
  }
  return understanding.decide(sentences.at(-1), conversation);
}

/** A Decision on one line: its actions, its question, or its route. */
export function brief({ route, actions, question }) {
  if (route !== "act") return question ?? route;
  const slotsOf = (slots) => Object.entries(slots).map(([name, value]) => `${name}=${value}`);
  return actions
    .map(({ intent, targets, slots }) => [intent, targets.join("+"), ...slotsOf(slots)].filter(Boolean).join(" "))
    .join("; ");
}

/** Each line is a conversation, with " > " between its presses, then " = " and what the last press comes to. */
export function table(understanding, title, lines) {
  const rows = lines.split("\n").map((line) => line.trim().split(" = "));
  describe(title, () => {
    test.each(rows)("%s", async (said, expected) => {
      expect(brief(await converse(understanding, ...said.split(" > ")))).toBe(expected);
    });
  });
}
