import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { eventually, lacks, scratchFolder } from "../support/basics.ts";
import { closedPort, startMosquitto } from "../support/mosquitto.ts";
import { openSkills } from "./harness.ts";

const AWKWARD = 'a/b #+ &x=1 "$(touch gone)"';
const slots = { name: "brew", drink: AWKWARD };
const command = (rest) => `[[commands]]
name = "brew"
sentences = ["brew [{size}] {drink}"]
lists = { size = ["big"], drink = ["tea"] }
${rest}`;

test("a reply has its slots filled in, with nothing for one that was not said", async () => {
  await using pika = await openSkills({ toml: command('say = "One {size} {drink}, {coming} up."') });
  expect(await pika.say("custom", { name: "brew", drink: "{size} tea" })).toBe("One {size} tea, {coming} up.");
});

test("a scene sets its devices, and a part that fails is told of in place of the reply", async () => {
  const toml = `devices = [{ name = "Lamp" }, { name = "Spot" }]\n${command(`say = "Enjoy."
set = [{ device = "lamp", percent = 10, color = "red" }, { device = "Spot", on = false }]
http = { url = "http://127.0.0.1:${closedPort()}/" }`)}`;
  await using pika = await openSkills({ toml });
  expect(await pika.outcome("custom", slots)).toMatchObject({
    ok: false,
    reply: expect.stringMatching(/brew.*The rest is done\.$/),
  });
  expect(pika.home.peek("Lamp")).toEqual({ on: true, percent: 10, color: "red" });
});

test("a slot stays one value in a URL and in its JSON body", async () => {
  const seen = [];
  using server = Bun.serve({
    port: 0,
    hostname: "127.0.0.1",
    async fetch(request) {
      seen.push([[...new URL(request.url).searchParams], await request.json(), request.headers.get("Authorization")]);
      return new Response();
    },
  });
  await using pika = await openSkills({
    toml: command(`http = { url = "${server.url}?d={drink}", method = "POST", token = "t" }`),
  });
  expect(await pika.say("custom", slots)).toBe("Done.");
  expect(seen).toEqual([[[["d", AWKWARD]], slots, "Bearer t"]]);
});

test.skipIf(lacks("mosquitto"))("a slot stays one level of a topic, and one string of a JSON payload", async () => {
  await using broker = await startMosquitto();
  const { heard } = await broker.client(["cafe/+/go"]);
  const toml = `mqtt.url = "${broker.url}"\n${command(`mqtt = { topic = "cafe/{drink}/go", payload = '{"make": "{drink}"}' }`)}`;
  await using pika = await openSkills({ toml });
  expect(await pika.say("custom", slots)).toBe("Done.");
  expect(JSON.parse((await eventually(() => heard[0])).text)).toEqual({ make: AWKWARD });
});

test("a slot reaches a program as one argument, through no shell", async () => {
  const file = join(scratchFolder(), "out");
  const run = [
    process.execPath,
    "-e",
    "await Bun.write(Bun.argv[1], JSON.stringify(Bun.argv.slice(2)))",
    file,
    "{drink}",
  ];
  await using pika = await openSkills({ toml: command(`run = ${JSON.stringify(run)}`) });
  expect(await pika.say("custom", slots)).toBe("Done.");
  expect(await Bun.file(file).json()).toEqual([AWKWARD]);
  expect(existsSync("gone")).toBe(false);
});

test.each([
  ['["false"]', "The program for brew failed, with code 1."],
  ['["{drink}"]', "I couldn't start the program for brew."],
])("the program %s is a failure", async (run, reply) => {
  await using pika = await openSkills({ toml: command(`run = ${run}`) });
  expect(await pika.outcome("custom", { name: "brew", drink: "true" })).toEqual({ ok: false, reply });
});

test("a cancel ends the program", async () => {
  await using pika = await openSkills({ toml: command('run = ["sleep", "600"]') });
  const { reply } = await pika.all([{ intent: "custom", targets: [], slots }], AbortSignal.timeout(100));
  expect(reply).toBe("The program for brew didn't finish.");
});
