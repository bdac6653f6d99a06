import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Programs } from "../../src/actions/programs.ts";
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

test.each(["--force", "@secrets", "a/../../b"])("%s is not given to a program", async (drink) => {
  await using pika = await openSkills({ toml: command('run = ["true", "{drink}"]') });
  expect(await pika.say("custom", { name: "brew", drink })).toStartWith("I won't give those words");
});

describe("a slow program", () => {
  /** It writes "up" once it is ready for a signal, and "gently" if it gets SIGTERM. */
  async function startSlow(options = {}, last = "sleep 600 & wait") {
    const file = join(scratchFolder(), "out");
    const script = `trap 'echo gently > $0; exit' TERM; echo up > $0; ${last}`;
    const pika = await openSkills({ toml: command(`run = ${JSON.stringify(["sh", "-c", script, file])}`), ...options });
    const press = new AbortController();
    const acting = pika.all([{ intent: "custom", targets: [], slots }], press.signal);
    const written = () => (existsSync(file) ? readFileSync(file, "utf8").trim() : "");
    await eventually(written);
    press.abort();
    return Object.assign(pika, { written, file, reply: (await acting).reply });
  }

  test('runs on through the next press and "never mind", and "stop" ends it gently', async () => {
    await using pika = await startSlow();
    expect(pika.reply).toBe("The program for brew is still running.");
    expect([await pika.say("cancel"), pika.programs.count]).toEqual(["Okay.", 1]);
    expect(await pika.say("cancel", { stop: true })).toBe("I stopped the program.");
    expect([pika.written(), pika.programs.count, pika.notices]).toEqual(["gently", 0, []]);
  });

  test("is ended at the limit, with a notice", async () => {
    await using pika = await startSlow({ programs: new Programs(2000) });
    expect(await eventually(() => pika.notices[0])).toBe("The program for brew didn't finish in 10 minutes.");
    expect(pika.written()).toBe("gently");
  });

  test("tells of a failure that comes after the reply", async () => {
    await using pika = await startSlow({}, 'while [ -e "$0" ]; do sleep 0.05; done; exit 3');
    rmSync(pika.file);
    expect(await eventually(() => pika.notices[0])).toBe("The program for brew failed, with code 3.");
  });
});
