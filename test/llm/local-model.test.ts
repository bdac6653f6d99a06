import { afterAll, beforeAll, expect, setSystemTime, test } from "bun:test";
import { copyFileSync, mkdirSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { MODELS } from "../../models/manifest.ts";
import { lacksTestLlm, scratchFolder, TEST_LLM } from "../support/basics.ts";
import { CUT, refusal, startChatServer } from "../support/chat-server.ts";
import { answerOf, askerMaker, failureOf, never } from "./asking.ts";

const askerWith = askerMaker();
const ZONE = 'time_zone = "UTC"\n';
const LOCAL = `${ZONE}[ask]\nlocal_model = ${JSON.stringify(TEST_LLM)}\n`;

// The prompt holds the time, and so small a model's answer could change with it.
beforeAll(() => setSystemTime(Date.UTC(2030, 0, 1, 12)));
afterAll(() => setSystemTime());

const withLlm = test.skipIf(lacksTestLlm());

withLlm("the named model streams an answer, is cut short by a press, and answers again", async () => {
  const asker = askerWith(LOCAL);
  const stopper = new AbortController();
  const story = asker.ask("Tell a long story.", { signal: stopper.signal, onText: () => stopper.abort() });
  await expect(story).rejects.toMatchObject({ name: "AbortError" });
  const shown = [];
  const answer = await asker.ask("What is the capital of Italy?", {
    signal: never,
    onText: (text) => shown.push(text),
  });
  expect(answer).toContain("Rome");
  expect(shown.length).toBeGreaterThan(1);
});

withLlm("its output is held to a JSON Schema, also for two requests at once", async () => {
  const { localModel } = askerWith(LOCAL);
  const choose = async (values) => {
    const jsonSchema = { type: "object", properties: { pick: { anyOf: values.map((value) => ({ const: value })) } } };
    const request = { messages: [{ role: "user", content: "Pick one." }], maxTokens: 40, signal: never, jsonSchema };
    return JSON.parse((await Array.fromAsync(localModel.complete(request))).join("")).pick;
  };
  const [colour, number] = await Promise.all([choose(["red", "blue"]), choose([7, 8])]);
  expect(colour).toBeOneOf(["red", "blue"]);
  expect(number).toBeOneOf([7, 8]);
});

withLlm("it answers when the server fails, but a check reports the failure", async () => {
  await using server = await startChatServer("From the server.");
  const asker = askerWith(`${LOCAL}base_url = "${server.url}"`);
  expect(await answerOf(asker)).toBe("From the server.");
  expect(await asker.check(never)).toMatch(
    /^127\.0\.0\.1:\d+ answered: From the server\. SmolLM2\S+ answered: .*Paris/,
  );
  for (const reply of [["Zebras are ", CUT], refusal(500, "Oops")]) {
    server.reply = reply;
    expect(await answerOf(asker)).toMatch(/^(?!Zebras).*Paris/);
  }
  await expect(asker.check(never)).rejects.toMatchObject({ code: "ask_server_error" });
});

withLlm(
  "with no model it says how to get one; the tests' model is not picked, and Qwen is once it is pulled",
  async () => {
    const modelsFolder = scratchFolder();
    symlinkSync(dirname(TEST_LLM), join(modelsFolder, "smollm2-test"));
    const asker = askerWith(ZONE, { modelsFolder });
    expect([asker.localModel, asker.serverModel]).toEqual([undefined, undefined]);
    expect(await answerOf(asker)).toContain("add a model");

    // A stand-in with Qwen's name and size: llama.cpp ignores the padding.
    const [{ name, bytes }] = MODELS.qwen.files;
    mkdirSync(join(modelsFolder, "qwen"));
    copyFileSync(TEST_LLM, join(modelsFolder, "qwen", name));
    truncateSync(join(modelsFolder, "qwen", name), bytes);
    expect(await answerOf(asker)).toContain("Paris");
  },
);

withLlm("a missing, foreign or half-downloaded file is named, and with a failing server both are", async () => {
  const path = join(scratchFolder(), "model.gguf");
  const toml = `[ask]\nlocal_model = "${path}"\n`;
  const asker = askerWith(toml);
  expect(await failureOf(asker)).toMatchObject({ code: "local_model_missing", hint: expect.stringContaining(path) });

  await using server = await startChatServer(refusal(401, "Who?"));
  const both = await failureOf(askerWith(`${toml}base_url = "${server.url}"`));
  expect(both.message).toBe("The server needs a key. The local model's file is missing.");

  writeFileSync(path, "<html>Not found</html>");
  expect((await failureOf(asker)).message).toBe("The local model is not a GGUF file.");
  writeFileSync(path, await Bun.file(TEST_LLM).slice(0, 5_000_000).bytes());
  expect((await failureOf(asker)).message).toBe("The local model could not be loaded.");
});
