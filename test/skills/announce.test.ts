import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import fc from "fast-check";
import { createIntercom } from "../../src/integrations/intercom.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { launchChromium, openPage, startConsole } from "../console/support.ts";
import { eventually, lacks } from "../support/basics.ts";
import { runDriver } from "../support/link.ts";
import { closedPort, startMosquitto } from "../support/mosquitto.ts";
import { converse, table, understandingOf } from "../understanding/home.ts";
import { openSkills } from "./harness.ts";

const understanding = understandingOf();

table(
  understanding,
  "announcements",
  `Tell the kitchen that dinner is ready = announce to=kitchen text=dinner is ready
  could you tell everyone it's time to go = announce text=it's time to go
  let the bedroom know Grandma's here = announce to=bedroom text=Grandma's here
  tell everybody upstairs to come down = announce to=upstairs text=to come down
  tell the kids in the living room that we leave in ten minutes = announce to=living room text=we leave in ten minutes
  tell the snug that tea is up = announce to=snug text=tea is up
  announce that the taxi is here = announce text=the taxi is here
  broadcast lunch is on the table = announce text=lunch is on the table
  announce in the study that the film starts = announce to=study text=the film starts
  announce to Robin that I found it = announce to=robin text=I found it
  tell the Robin Pika I found it = announce to=robin text=I found it
  tell the Pika called Robin that I found it = announce to=robin text=I found it
  tell the kitchen to turn off the kettle and turn on the worktop = announce to=kitchen text=to turn off the kettle and turn on the worktop
  tell everyone don't turn off the pendant = announce text=don't turn off the pendant
  in five minutes tell the study to turn off the lights = announce text=to turn off the lights to=study delay_seconds=300
  turn on the pendant and tell the kitchen to turn off the kettle and stop the fan = turn_on Pendant; announce to=kitchen text=to turn off the kettle and stop the fan
  make an announcement = What shall I tell them?
  make an announcement > turn off all the lights = announce text=turn off all the lights
  tell the kitchen > that the post has come = announce to=kitchen text=the post has come
  make an announcement > never mind = cancel`,
);

test.each([
  "tell me the time",
  "tell me that you love me",
  "tell us a story",
  "tell Anna I'm late",
  "tell Anna that I'm late",
  "tell my mother that I will call",
  "tell everyone a joke",
  "tell everyone on my team that I am ill",
  "tell the kitchen lights to turn off",
  "tell the difference between a frog and a toad",
  "let the kitchen cool down",
  "let everyone in",
  "when did they announce the winner",
  "don't tell the kitchen that I ate it",
])("%s is no announcement", async (said) => {
  expect((await converse(understanding, said)).actions.map(({ intent }) => intent)).not.toContain("announce");
});

test("whatever follows the opening stays text", async () => {
  const words = fc.constantFrom(
    ...["turn off the pendant", "and", "then", "set a timer for five minutes", "stop", "mute", "please"],
  );
  const staysText = async (parts) => {
    const { actions } = await converse(understanding, `tell the study that I said ${parts.join(" ")}`);
    return actions.every(({ intent }) => intent === "announce" || intent === "cancel");
  };
  await fc.assert(fc.asyncProperty(fc.array(words, { minLength: 1, maxLength: 20, size: "max" }), staysText), {
    seed: 1,
    numRuns: 30,
  });
});

test("with no broker, a dead one, or too many words, Pika says so", async () => {
  await using alone = await openSkills();
  expect(await alone.outcome("announce", { text: "hello" })).toMatchObject({
    ok: false,
    reply: "No MQTT broker is set up.",
  });
  await using cut = await openSkills({ toml: `[mqtt]\nurl = "mqtt://127.0.0.1:${closedPort()}"` });
  expect(await cut.say("announce", { text: "a".repeat(301) })).toContain("The most is 300 characters.");
  for (let count = 0; count < 6; count++)
    expect(await cut.say("announce", { text: "hello" })).toBe("The MQTT broker isn't answering.");
  expect(await cut.say("announce", { text: "hello" })).toContain("too many announcements");
});

/** Resolves once a Pika of this name listens. */
async function answering(client, name) {
  await eventually(async () => {
    client.publish("pika/announcement", JSON.stringify({ id: name, from: "Test", to: [name], text: "Testing" }));
    await Bun.sleep(300);
    return client.heard.some(({ text }) => JSON.parse(text).id === name);
  });
}

describe.skipIf(lacks("mosquitto"))("three Pikas", () => {
  let [broker, hall, kitchen, attic] = [];
  const notices = new Map();
  async function start(name, room, more = "") {
    const pika = await startConsole({
      toml: `name = "${name}"\nroom = "${room}"\n[mqtt]\nurl = "${broker.url}"\n${more}
[[devices]]\nname = "Lamp"\nroom = "${room}"\n[display]\nuse = "none"\n[audio]\nmicrophone = "none"\nspeaker = "none"`,
    });
    await answering(await broker.client(["pika/announcement/answer"]), name);
    // This takes the test's notice off the screen.
    await tell(pika, "never mind");
    notices.set(pika, []);
    pika.app.onStep(() => {
      const { reply } = pika.app.status();
      if (reply?.kind === "notice" && !reply.text.includes("Testing") && notices.get(pika).at(-1) !== reply.text)
        notices.get(pika).push(reply.text);
    });
    return pika;
  }
  const tell = async (pika, text) => (await pika.api("POST", "/api/tell", { text })).json.reply;

  beforeAll(async () => {
    broker = await startMosquitto();
    hall = await start("Pika", "Hall", '[[rooms]]\nname = "Attic"\nfloor = "Upstairs"');
    kitchen = await start("Robin", "Kitchen", "discovery = false");
    attic = await start("Wren", "Attic");
  }, 180_000);
  afterAll(async () => {
    for (const pika of [hall, kitchen, attic]) await pika.app.stop();
    await broker.stop();
  });
  const shown = (pika, text) => eventually(() => notices.get(pika).includes(text));

  test("by room or name, or all; the words are never obeyed, and the sender stays quiet", async () => {
    expect(await tell(kitchen, "announce to Wren that it works")).toBe("Announced in Attic.");
    expect(await tell(hall, "tell the kitchen to turn on the lamp")).toBe("Announced in Kitchen.");
    expect(await tell(hall, "tell everyone that dinner is ready")).toBe("Announced in Attic and Kitchen.");
    await Promise.all([kitchen, attic].map((pika) => shown(pika, "From Hall: dinner is ready")));
    expect(notices.get(kitchen)).toEqual(["From Hall: to turn on the lamp", "From Hall: dinner is ready"]);
    expect(notices.get(attic)).toEqual(["From Kitchen: it works", "From Hall: dinner is ready"]);
    expect(notices.get(hall)).toEqual([]);
    expect(kitchen.app.home().peek("Lamp").on).toBe(false);
  });

  test("reaches a floor, and says when nobody is there or a Pika is muted", async () => {
    expect(await tell(hall, "tell everyone upstairs that tea is up")).toBe("Announced in Attic.");
    const replies = [tell(hall, "tell the garage that it is late"), tell(attic, "tell the attic that it is late")];
    await tell(kitchen, "mute");
    expect(await Promise.all(replies)).toEqual([
      'No Pika answered for "garage".',
      "That's me, and no other Pika answered there.",
    ]);
    expect(await tell(attic, "tell the kitchen that it is late")).toContain("only on the screen");
  });

  test.skipIf(lacks("chromium"))("the console announces", async () => {
    await using browser = await launchChromium();
    await using opened = await openPage(browser, kitchen.url, { viewport: { width: 390, height: 844 } });
    const { page, errors } = opened;
    await page.getByLabel("What to announce").fill("<b>Lunch</b>");
    await page.getByLabel("Where to announce it").fill("Hall");
    await page.getByRole("button", { name: "Announce" }).click();
    await page.getByText("Announced in Hall.").waitFor();
    expect(errors).toEqual([]);
  });
});

test.skipIf(lacks("mosquitto"))("a flood is refused, and what is retained, broken or too long is dropped", async () => {
  await using broker = await startMosquitto();
  const client = await broker.client(["pika/announcement/answer"]);
  const send = (fields, retain = false) =>
    client.publishAsync("pika/announcement", JSON.stringify({ id: "x", from: "Test", text: "Hi", ...fields }), {
      retain,
    });
  await send({ text: "Stale" }, true);
  const settings = settingsSchema.parse({ mqtt: { url: broker.url } });
  const pika = runDriver(createIntercom(() => settings).listen);
  await answering(client, "Pika");
  await client.publishAsync("pika/announcement", "{");
  for (const fields of [{ text: "a".repeat(301) }, { text: 5 }, { padding: "a".repeat(9000), text: "Big" }])
    await send(fields);
  for (let count = 0; count < 12; count++) await send({ text: "One\nline" });
  await eventually(() => client.heard.some(({ text }) => JSON.parse(text).result === "busy"));
  await pika.stop();
  expect(pika.events.length).toBe(12);
  expect(new Set(pika.events.map(({ text }) => text))).toEqual(new Set(["From Test: Testing", "From Test: One line"]));
});
