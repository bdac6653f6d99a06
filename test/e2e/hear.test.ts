import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { encodeWav } from "../../src/audio/wav.ts";
import { lacksTestLlm, scratchFolder, TEST_LLM } from "../support/basics.ts";
import { startChatServer } from "../support/chat-server.ts";
import { homeWith, pika } from "../support/pika.ts";
import { spokenWav } from "../support/speech.ts";
import { HEARD, HOME } from "./home.ts";

async function hear(sentences, { settings = "", flags = [] } = {}) {
  const files = [];
  for (const sentence of sentences) files.push(await spokenWav(sentence));
  return pika(["hear", "--json", ...flags, ...files], { home: homeWith(HOME + settings) });
}

test("a spoken command switches the room's lights, and the next press can refer to them", async () => {
  const { lines, code } = await hear(["Turn on the kitchen lights.", "Are the kitchen lights on?", "Turn them off."]);
  const targets = ["Worktop", "Kitchen Ceiling", "Larder"];
  expect(lines).toMatchObject([
    { route: "act", states: [...HEARD, "ACTING", "READY"], actions: [{ intent: "turn_on", targets }] },
    { reply: "Worktop, Kitchen Ceiling and Larder are on." },
    { actions: [{ intent: "turn_off", targets }] },
  ]);
  expect([code, typeof lines[0].release_to_action_ms, typeof lines[0].file]).toEqual([0, "number", "string"]);
});

test("the twelve first sentences, spoken, act or go to the bigger model", async () => {
  await using server = await startChatServer("Here you are.");
  const commands = ["Switch", "Turn"].flatMap((verb) =>
    ["on", "off"].flatMap((state) =>
      ["", ", please"].map((please) => [`${verb} ${state} the light${please}.`, `turn_${state}`]),
    ),
  );
  const questions = [
    "Buy me the ticket.",
    "Where is the nearest library?",
    "What is in the news today?",
    "Give me a receipt of an apple pie.",
  ];
  const settings = `ask = { base_url = "${server.url}", model = "m" }`;
  const { lines } = await hear([...commands.map(([text]) => text), ...questions], { settings, flags: ["--each"] });
  expect(lines).toMatchObject([
    ...commands.map(([, intent]) => ({ route: "act", actions: [{ intent, targets: ["Desk Lamp"] }] })),
    ...questions.map(() => ({ route: "ask", states: [...HEARD, "ASKING", "READY"], reply: "Here you are." })),
  ]);
  expect(server.requests).toHaveLength(4);
});

test("in real time, the Decision is the same", async () => {
  const { lines } = await hear(["Set a timer for five minutes."], { flags: ["--realtime"] });
  expect(lines).toMatchObject([
    { actions: [{ intent: "start_timer", slots: { seconds: 300 } }], reply: "Timer set for 5 minutes." },
  ]);
});

test.skipIf(lacksTestLlm())("a spoken question is answered by the local model that the settings name", async () => {
  const { lines } = await hear(["What is the capital of France?"], {
    settings: `ask.local_model = ${JSON.stringify(TEST_LLM)}`,
  });
  expect(lines).toMatchObject([{ route: "ask", ok: true, reply: expect.stringContaining("Paris") }]);
});

test("silence and an empty recording are ignored; a file that is no sound is named, and stops no other", async () => {
  const home = homeWith(HOME);
  await Bun.write(join(home, "silence.wav"), encodeWav({ samples: new Float32Array(32_000), sampleRate: 16_000 }));
  await Bun.write(join(home, "tap.wav"), encodeWav({ samples: new Float32Array(0), sampleRate: 16_000 }));
  const { lines, code, err } = await pika(["hear", "--json", "silence.wav", "pika.toml", "tap.wav"], { home });
  const ignored = { route: "ignore", states: [...HEARD, "READY"], reply: "" };
  expect(lines).toMatchObject([ignored, { file: "pika.toml", ok: false }, ignored]);
  expect([code, err]).toEqual([1, expect.stringContaining("pika.toml")]);
});

test("a reply written with --wav can be heard back", async () => {
  const home = homeWith(HOME);
  await pika(["tell", "--wav", "reply.wav", "what is the meaning of life"], { home });
  const { lines } = await pika(["hear", "--json", "reply.wav"], { home });
  expect(lines[0].text).toMatch(/model/i);
});

test("onnxruntime's telemetry is off: it leaves no device id or event queue in the home folder", async () => {
  const env = { HOME: scratchFolder(), XDG_CACHE_HOME: undefined, ORT_DISABLE_TELEMETRY: undefined };
  const { lines } = await pika(["hear", "--json", await spokenWav("Who painted the Mona Lisa?")], { env });
  expect(lines).toMatchObject([{ route: "ask" }]);
  expect(readdirSync(env.HOME, { recursive: true }).filter((path) => /microsoft|onnx/i.test(path))).toEqual([]);
});
