import { expect, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, scratchFolder } from "../support/basics.ts";
import { closedPort } from "../support/mosquitto.ts";
import { homeWith, pika } from "../support/pika.ts";
import { HOME } from "./home.ts";

const tell = (sentences, home = homeWith(HOME)) => pika(["tell", "--json", ...sentences], { home });
const replies = async (...given) => (await tell(...given)).lines.map(({ reply }) => reply);

test("with no settings, there is a small virtual home, and a question is told how to get a model", async () => {
  const { out, err, code } = await pika(["tell", "turn on the light", "who wrote Middlemarch"]);
  expect([code, err]).toEqual([0, ""]);
  expect(out).toMatch(/^Turned on Living Room Lamp\.\n.*add a model/);
});

test("a question back is answered by the next sentence, or dropped for another", async () => {
  const { lines } = await tell(["set a timer", "ten minutes", "set a timer", "turn on the fan"]);
  expect(lines.map(({ route }) => route)).toEqual(["clarify", "act", "clarify", "act"]);
  expect(lines[0]).toMatchObject({ reply: "For how long?", states: ["READY", "CLASSIFYING", "READY"] });
  expect(lines[1].reply).toBe("Timer set for 10 minutes.");
  expect(lines[3].reply).toBe("Turned on Study Fan.");
});

test("timers and alarms are there for the next command, which asks which one is meant", async () => {
  const home = homeWith(HOME);
  await tell(
    ["set a tea timer for one hour", "set a bread timer for two hours", "wake me at 6:30 am on weekdays"],
    home,
  );
  expect(await replies(["cancel the timer", "the bread timer", "which alarms are set"], home)).toEqual([
    "Which one: the tea timer or the bread timer?",
    "Cancelled the bread timer.",
    "Your alarm is set for 6:30 AM on weekdays.",
  ]);
});

test("with --each, nothing carries over and nothing is saved", async () => {
  const home = homeWith(HOME);
  const sentences = ["turn on the desk lamp", "is the desk lamp on", "set a timer for an hour", "pause the timer"];
  expect((await replies(["--each", ...sentences], home)).filter((_, index) => index % 2)).toEqual([
    "Desk Lamp is off.",
    "There is no timer.",
  ]);
  expect(existsSync(join(home, "agenda.json"))).toBe(false);
});

test("a delayed command does nothing yet, and a skill's own sentence works", async () => {
  expect(
    await replies(["turn on the desk lamp in ten minutes", "is the desk lamp on", "what version are you running"]),
  ).toEqual([
    "I'll turn on Desk Lamp in 10 minutes.",
    "Desk Lamp is off.",
    expect.stringMatching(/^I'm running version \d/),
  ]);
});

test("a dead server is a named fault and exit code 1, and commands still work", async () => {
  const home = homeWith(
    `${HOME}ask = { base_url = "http://127.0.0.1:${closedPort()}/v1", model = "m", api_key = "sk-SECRET" }`,
  );
  const { lines, code, out, err } = await tell(["who wrote Middlemarch", "turn on the fan"], home);
  expect(lines).toMatchObject([
    { ok: false, fault: { code: expect.any(String) } },
    { ok: true, reply: "Turned on Study Fan." },
  ]);
  expect([code, (out + err).includes("SECRET")]).toEqual([1, false]);
});

test("classify prints a Decision for every line, empty and endless ones too, and saves nothing", async () => {
  const home = homeWith(HOME);
  const stdin = `set a timer for a minute\r\n\n${"turn on the fan ".repeat(100_000)}\nturn it off`;
  const { lines } = await pika(["classify", "--json"], { home, stdin });
  expect(lines.map(({ route }) => route)).toEqual(["act", "ignore", "ask", "clarify"]);
  expect(readdirSync(home)).toEqual(["pika.toml"]);
});

test("a reader that stops early is no error", () => {
  const env = { ...process.env, PIKA_HOME: homeWith(HOME), PIKA: join(ROOT, "pika") };
  const { stdout, stderr } = Bun.spawnSync(["sh", "-c", 'yes "what time is it" | "$PIKA" classify | head -1'], { env });
  expect([`${stdout}`, `${stderr}`]).toEqual(["act: get_time\n", ""]);
});

test("config writes a first file in the XDG folder, checks it, and never overwrites it", async () => {
  const env = { PIKA_HOME: "", XDG_CONFIG_HOME: scratchFolder() };
  const file = join(env.XDG_CONFIG_HOME, "pika/pika.toml");
  expect((await pika(["config"], { env })).out).toContain(`Wrote ${file}`);
  expect((await pika(["config"], { env })).out).toContain("is fine: 13 devices");
  await Bun.write(file, '\nrooom = "Hall"');
  expect(await pika(["config", "init"], { env })).toMatchObject({
    code: 1,
    err: expect.stringContaining("already there"),
  });
  const message = `${file}:2: rooom: unknown key; did you mean "room"?`;
  expect(await pika(["tell", "hello"], { env })).toMatchObject({
    code: 1,
    out: "",
    err: expect.stringContaining(message),
  });
});

test("a relative XDG folder is ignored", async () => {
  const env = { PIKA_HOME: "", HOME: scratchFolder(), XDG_CONFIG_HOME: "here" };
  expect((await pika(["config", "path"], { env })).out).toBe(`${env.HOME}/.config/pika/pika.toml\n`);
});

test.each([[["tell"]], [["hear", "--realtim", "a.wav"]], [["models", "pull", "gpt"]], [["clasify"]]])(
  "the wrong use %j exits with 2 and points to --help",
  async (args) => {
    expect(await pika(args)).toMatchObject({ code: 2, out: "", err: expect.stringContaining("--help") });
  },
);

test.each([
  [["config", "chek"], "The nearest is 'check'"],
  [["models", "pul", "qwen"], "The nearest is 'pull'"],
  [["tell", "what", "time", "is", "it"], "put it in quotes"],
])("the slip in %j is pointed out", async (args, advice) => {
  expect((await pika(args)).err).toContain(advice);
});
