import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import { commandSchema } from "../../src/actions/own-commands.ts";
import { hide } from "../../src/settings/hiding.ts";
import { checkSettings, pathText } from "../../src/settings/problems.ts";
import { settingsShape } from "../../src/settings/shape.ts";
import { requestOf, slotsOf } from "../../src/skills/own-commands/filling.ts";
import { serve } from "../integrations/support.ts";
import { eventually } from "../support/basics.ts";
import { openSkills } from "./harness.ts";

const GO = { name: "go", sentences: ["go {x} [{y}]"], lists: { x: { wildcard: true }, y: ["now"] } };
const command = (rest) => `[[commands]]
name = "go"
sentences = ["go {x}"]
lists = { x = { wildcard = true } }
${rest}`;
const go = (x = "on") => ({ intent: "custom", targets: [], slots: { name: "go", x } });
const problemsOf = (settings) => checkSettings(settings).problems?.map(({ path }) => pathText(path));

describe("what was said stays text", () => {
  const parsed = commandSchema.parse(GO);
  const pieces = fc.constantFrom(
    '"',
    "\\",
    ",",
    "{y}",
    "}",
    "]",
    '"a":',
    "1",
    "&b=",
    "\r\n",
    "<",
    "é",
    " ",
    "$&",
    "null",
  );
  const words = fc.array(pieces, { minLength: 1, maxLength: 8 }).map((all) => all.join(""));
  const holds = (check) => fc.assert(fc.property(words, check), { seed: 1, numRuns: 300 });

  test("in JSON, with or without quotes", () => {
    holds((x) => {
      const body = JSON.parse(slotsOf(parsed, { x }).fillBody('{"bare": {x}, "in": ["a \\" {x}"], "unsaid": {y}}'));
      expect(body).toEqual({ bare: /^\s*1+\s*$/.test(x) ? Number(x) : x, in: [`a " ${x}`], unsaid: null });
    });
    expect(slotsOf(parsed, { x: 2.5, y: true }).fillBody("[{x}, {y}]")).toBe("[2.5, true]");
    expect(slotsOf(parsed, { x: "tea" }).fillBody("[{x}] is ready")).toBe("[tea] is ready");
  });

  test("in a form and a header", () => {
    const headers = { "Content-Type": "application/x-www-form-urlencoded", "X-Title": "{x}" };
    holds((x) => {
      const call = requestOf({ url: "http://127.0.0.1/", body: "a={x}", headers }, parsed, { x });
      expect([...new URLSearchParams(call.body)]).toEqual([["a", x]]);
      expect(call.headers["x-title"]).toMatch(/^[\w %.'-]+$/);
      expect(decodeURIComponent(call.headers["x-title"])).toBe(x);
    });
  });

  test("in XML", () => {
    expect(slotsOf(parsed, { x: "</a>&" }).fillBody("<a>{x}</a>", "text/xml")).toBe("<a>&lt;/a&gt;&amp;</a>");
  });
});

describe("a call", () => {
  test("sends a body and headers, and speaks a field of the response", async () => {
    using server = serve(() => ({ buses: [{ due: 4, to: "the\n{x} depot" }] }));
    await using pika = await openSkills({
      toml: command(`say = "The {x} bus to {response.buses.0.to} comes in {response.buses.0.due} minutes."
http = { url = "${server.url}", body = '{"stop": {x}}', headers = { X-Key = "k", X-Stop = "{x}" } }`),
    });
    expect((await pika.all([go("{response}")])).reply).toBe("The {response} bus to the {x} depot comes in 4 minutes.");
    await pika.all([go("high street")]);
    const { method, headers, text } = server.requests[1];
    expect([method, text]).toEqual(["POST", '{"stop": "high street"}']);
    expect(["content-type", "x-key", "x-stop"].map((name) => headers.get(name))).toEqual([
      "application/json",
      "k",
      "high street",
    ]);
  });

  test("fails when the field is not there, and never leaves its path", async () => {
    using server = serve(() => ({}));
    await using pika = await openSkills({
      toml: command(`say = "{response.due}"\nhttp.url = "${server.url}/a/{x}/b"`),
    });
    expect(await pika.all([go()])).toEqual({ ok: false, reply: "go ran, but its answer has no due." });
    expect([(await pika.all([go("..")])).ok, server.requests.length]).toEqual([false, 1]);
  });

  test("keeps its headers from the console, and refuses those that can't be sent", () => {
    const http = { url: "http://127.0.0.1/", headers: { "X-Key": "hunter2" } };
    expect(JSON.stringify(hide(settingsShape(), { commands: [{ ...GO, http }] }))).toContain('"X-Key":"(hidden)"');
    const refusals = [{ headers: { Host: "a" } }, { headers: { A: "b\nC: d" } }, { method: "GET", body: "a" }];
    expect(refusals.flatMap((keys) => problemsOf({ commands: [{ ...GO, http: { ...http, ...keys } }] }))).toEqual(
      ["headers.Host", "headers.A", "method"].map((key) => `commands[1].http.${key}`),
    );
  });
});

describe("a program's output", () => {
  const printing = (script, say) =>
    openSkills({ toml: command(`say = "${say}"\nrun = ${JSON.stringify(["sh", "-c", script])}`) });

  test.each([
    ["echo 41 percent; echo full", "It is {output}.", "It is 41 percent full."],
    [`echo '{"free": 0.5}'`, "{output.free} left", "0.5 left"],
    ["yes a | head -c 3000000", "{output}", "a ".repeat(250).trim()],
    ["echo started; sleep 2 &", "{output}", "started"],
    ["true", "{output}", "go ran, but gave me nothing to say."],
  ])("of %s is spoken", async (script, say, reply) => {
    await using pika = await printing(script, say);
    expect((await pika.all([go()])).reply).toBe(reply);
  });

  test("that comes after the reply is a notice", async () => {
    await using pika = await printing("sleep 0.3; echo 12", "{output} files");
    const press = new AbortController();
    const acting = pika.all([go()], press.signal);
    await eventually(() => pika.programs.count);
    press.abort();
    await acting;
    expect(await eventually(() => pika.notices[0])).toBe("12 files");
  });
});

describe("steps", () => {
  const HOME = `rooms = [{ name = "Den", aliases = ["snug"], floor = "Ground" }]
groups = [{ name = "Cold", devices = ["Fridge"] }]
devices = [
  { name = "Lamp", room = "Den", state = { on = true } },
  { name = "Spot", room = "Den", state = { on = true } },
  { name = "Fridge", kind = "switch", room = "Den", protect = true, state = { on = true } },
  { name = "Blind", kind = "cover", class = "blind", room = "Den" },
  { name = "Heat", kind = "thermostat", room = "Den" },
  { name = "Door", kind = "lock" },
  { name = "Leaving", kind = "scene", room = "Den", set = [{ device = "Lamp", on = false }, { kind = "lock", locked = false }] },
]\n`;
  const withSteps = (steps) => openSkills({ toml: HOME + command(`set = [${steps}]`) });

  test("set a room that was said, but for what is protected, and a later step wins", async () => {
    await using pika = await withSteps(`{ room = "{x}", on = false }, { device = "Spot", percent = 5 },
      { floor = "Ground", class = "blind", position = 40 }, { device = "Heat", target = 17.5 }`);
    expect(await pika.all([go("snug")])).toEqual({ ok: true, reply: "Done." });
    expect(["Lamp", "Spot", "Fridge", "Blind", "Heat"].map(pika.home.peek)).toMatchObject([
      { on: false },
      { on: true, percent: 5 },
      { on: true },
      { position: 40 },
      { target: 17.5 },
    ]);
  });

  test("never fall back from a room that is not there", async () => {
    await using pika = await withSteps('{ room = "{x}", on = false }');
    for (const room of ["attic", ""]) expect((await pika.all([go(room)])).ok).toBe(false);
    expect(pika.home.peek("Lamp").on).toBe(true);
  });

  test.each([
    ['{ group = "Cold", on = false }', "Fridge", { on: false }],
    ['{ kind = "lock", locked = false }', "Door", { locked: false }],
    ['{ device = "Leaving" }', "Door", { locked: false }],
  ])("%s waits for a yes", async (step, name, after) => {
    await using pika = await withSteps(step);
    expect((await pika.all([go()])).clarify.missing).toBe("confirmation");
    expect(pika.home.peek(name)).not.toEqual(after);
    await pika.all([go()], undefined, true);
    expect(pika.home.peek(name)).toEqual(after);
  });

  test.each([
    [{ device: "Door", position: 0 }, "position"],
    [{ device: "Door" }, "device"],
    [{ room: "Attic", on: false }, "room"],
    [{ on: false }, "device"],
    [{ device: "Leaving" }, "device"],
  ])("%j in a scene is refused at %s", (step, key) => {
    const home = Bun.TOML.parse(HOME);
    home.devices.push({ name: "Other", kind: "scene", set: [step] });
    expect(problemsOf(home)).toEqual([`devices[8].set[1].${key}`]);
  });
});
