import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import { createLocalModel } from "../../src/llm/local-model.ts";
import { createServerModel } from "../../src/llm/server-model.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { eventually, lacksTestLlm, TEST_LLM } from "../support/basics.ts";
import { refusal, STALL, startChatServer } from "../support/chat-server.ts";
import { brief, converse, HOME, understandingOf } from "./home.ts";

const server = await startChatServer();
const model = createServerModel(settingsSchema.parse({ ask: { base_url: server.url, model: "tiny" } }).ask, {});
afterAll(async () => {
  await model.close();
  await server.stop();
});
beforeEach(() => server.requests.splice(0));

const NEW = { lastTargets: [] };
const withSetting = (understanding, models) => understandingOf({ ...HOME, understanding }, models);
const act = (intent, targets = [], slots = {}) =>
  JSON.stringify({ route: "act", actions: [{ intent, targets, slots }] });

describe("when the server classifies", () => {
  const remote = withSetting({ classifier: "server" }, { serverModel: model });
  const hasty = withSetting({ classifier: "server", llm_timeout_seconds: 1 }, { serverModel: model });
  const serverless = withSetting({ classifier: "server" });

  test("it is shown the home and the nearest examples, and held to a schema", async () => {
    server.reply = act("turn_on", ["Kettle"], { color: "red" });
    const decision = await converse(remote, "I fancy a cuppa");
    expect([decision.tier, brief(decision)]).toEqual(["llm", "turn_on Kettle"]);
    const { messages, response_format } = server.requests[0].body;
    expect(messages[0].content).toContain("Kitchen Spots");
    expect(messages.filter(({ role }) => role === "assistant").length).toBeGreaterThan(3);
    expect(JSON.stringify(response_format)).toContain("Kitchen Spots");
  });

  test.each([
    ["turn on the fan", '{"route": "ask", "actions": []}', "ask"],
    ["turn on the TV", act("turn_on", ["TV"]), "Which device?"],
    ["turn on the TV", act("turn_on", ["Kettle"]), "Turn on Kettle?"],
    ["fan off in ten minutes", act("turn_off", ["Tower Fan"]), "Turn off Tower Fan?"],
    ["don't turn on the fan", act("turn_on", ["Tower Fan"]), "ask"],
    ["time my egg", act("start_timer", [], { seconds: -5 }), "For how long?"],
    ["hush", `\`\`\`json\n${act("mute")}\n\`\`\``, "mute"],
  ])("its reply is checked: %s (%#)", async (sentence, reply, expected) => {
    server.reply = reply;
    expect(brief(await converse(remote, sentence))).toBe(expected);
  });

  test.each([
    ["prose", "Sure, the fan is on!"],
    ["an unknown intent", act("unlock_door")],
    ["a level out of range", act("set_speed", ["Tower Fan"], { percent: 900 })],
    ["a refusal", refusal(401, "No")],
    ["silence", [STALL]],
  ])("commands still work after %s", async (_, reply) => {
    server.reply = reply;
    const decision = await converse(hasty, "turn on the fan");
    expect([decision.tier, brief(decision)]).toEqual(["template", "turn_on Tower Fan"]);
  });

  test("a quick decision sends nothing", async () => {
    expect((await remote.decide("turn on the fan", NEW, { quick: true })).tier).toBe("template");
    expect(server.requests).toEqual([]);
  });

  test("a cancel ends the request", async () => {
    server.reply = [STALL];
    const stopper = new AbortController();
    const deciding = remote.decide("hello there", NEW, { signal: stopper.signal }).catch((error) => error);
    await eventually(() => server.requests.length);
    stopper.abort();
    expect((await deciding).name).toBe("AbortError");
    await eventually(() => server.requests.at(-1).closed);
  });

  test("a missing server is named", async () => {
    await expect(serverless.decide("hello", NEW)).rejects.toMatchObject({ code: "no_classifier" });
  });
});

describe("in the cascade", () => {
  const cascade = withSetting({}, { localModel: model, serverModel: model });
  const DOUBTFUL = "the fan, is it possible you could make it cease";

  test("the LLM is not asked about what is sure or unlikely, nor about what only the speaker knows", async () => {
    const sentences = [
      "turn on the fan",
      "it's too dark in here",
      "who wrote Hamlet",
      "set a timer",
      "turn on the nightstend",
      "mute the television",
      "raise the dimmer",
    ];
    for (const sentence of sentences) await converse(cascade, sentence);
    expect(server.requests).toEqual([]);
  });

  test("the LLM settles a doubt only by agreeing", async () => {
    const { route, actions } = await cascade.decide(DOUBTFUL, NEW, { quick: true });
    expect(route).toBe("clarify");
    server.reply = JSON.stringify({ route: "act", actions });
    expect(await converse(cascade, DOUBTFUL)).toMatchObject({ route: "act", tier: "llm", actions });
    server.reply = act("turn_on", ["Kettle"]);
    expect(await converse(cascade, DOUBTFUL)).toMatchObject({ route: "clarify", tier: "classifier", actions });
  });
});

describe.skipIf(lacksTestLlm())("a real local model", () => {
  const localModel = createLocalModel(TEST_LLM);
  afterAll(() => localModel.close());
  const local = withSetting({ classifier: "local_llm", llm_timeout_seconds: 120 }, { localModel });

  test("writes a Decision that fits the schema and the home", async () => {
    const { tier, actions } = await converse(local, "switch the kettle off");
    expect(tier).toBe("llm");
    expect(HOME.devices.map(({ name }) => name)).toEqual(
      expect.arrayContaining(actions.flatMap(({ targets }) => targets)),
    );
  });
});
