import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { action } from "../../src/actions/skill.ts";
import { releasedSchema } from "../../src/agenda/entries.ts";
import { MINUTE, openSkills } from "../skills/harness.ts";

const toml = `devices = [
  { name = "Lamp" }, { name = "Tank Pump", kind = "switch", protect = true, state = { on = true } },
  { name = "Gate Relay", kind = "switch", confirm = true },
]
[[commands]]
name = "away"
sentences = ["we are away"]
set = [{ device = "Lamp", percent = 10 }, { device = "tank pump", on = false }]`;

describe("an action that needs a yes", () => {
  test.each([
    [action("turn_off", {}, ["Lamp", "Tank Pump"]), "Tank Pump is protected. Turn off Lamp and Tank Pump?"],
    [action("toggle", {}, ["Tank Pump"]), "Tank Pump is protected. Toggle Tank Pump?"],
    [
      action("turn_off", { delay_seconds: 60 }, ["Tank Pump"]),
      "Tank Pump is protected. Turn off Tank Pump in 1 minute?",
    ],
    [action("turn_on", { for_seconds: 60 }, ["Tank Pump"]), "Tank Pump is protected. Turn on Tank Pump for 1 minute?"],
    [action("custom", { name: "away" }), "Tank Pump is protected. Run away?"],
    [action("turn_on", {}, ["Gate Relay"]), "Turn on Gate Relay?"],
  ])("waits with all that was said beside it: %j", async (risky, question) => {
    await using pika = await openSkills({ toml });
    const before = pika.home.memory();
    expect((await pika.all([risky])).reply).toBe(question);
    const actions = [action("turn_on", {}, ["Lamp"]), risky];
    expect((await pika.all(actions)).clarify).toMatchObject({ actions, missing: "confirmation" });
    expect([pika.home.memory(), await pika.after(MINUTE)]).toEqual([before, []]);
    expect(await pika.all(actions, undefined, true)).toMatchObject({ ok: true, clarify: undefined });
  });

  test("the other way needs none", async () => {
    await using pika = await openSkills({ toml });
    expect(await pika.say("turn_on", {}, ["Tank Pump"])).toBe("Turned on Tank Pump.");
    expect(await pika.say("turn_off", {}, ["Gate Relay"])).toBe("Turned off Gate Relay.");
  });
});

test.each([
  [action("levitate"), "I can't do that."],
  [action("set_brightness", { percent: 900 }, ["Lamp"]), "I can't do that with this percent."],
  [action("turn_on", { speed: 1 }, ["Lamp"]), "I can't do that with this speed."],
  [action("start_timer"), "I need a value for seconds to do that."],
  [action("turn_on"), "I need a device to do that."],
  [action("turn_on", {}, ["Nothing"]), "I don't know a device called Nothing."],
])("%j is refused", async (bad, reply) => {
  await using pika = await openSkills({ toml });
  expect(await pika.all([bad])).toEqual({ ok: false, reply });
});

describe("undo", () => {
  test("puts a device back as it was, once, even after a question", async () => {
    await using pika = await openSkills({ toml });
    await pika.say("set_brightness", { percent: 30 }, ["Lamp"]);
    await pika.say("set_brightness", { percent: 80 }, ["Lamp"]);
    await pika.say("get_time");
    expect([await pika.say("undo"), pika.home.peek("Lamp").percent]).toEqual(["Undone.", 30]);
    expect(await pika.say("undo")).toBe("There is nothing that I can undo.");
  });

  test.each([
    [[], action("start_timer", { seconds: 60, name: "egg" })],
    [[], action("set_alarm", { time: "07:00", days: ["mon"] })],
    [[], action("turn_on", { for_seconds: 60 }, ["Lamp"])],
    [[], action("turn_on", { delay_seconds: 60 }, ["Lamp"])],
    [[], action("mute")],
    [[action("start_timer", { seconds: 60 })], action("cancel_timer")],
    [[action("start_timer", { seconds: 60 })], action("extend_timer", { seconds: 30 })],
    [[action("start_timer", { seconds: 60 })], action("pause_timer")],
    [[action("set_alarm", { time: "07:00" })], action("cancel_alarm")],
  ])("after %j, takes back %j", async (before, last) => {
    await using pika = await openSkills({ toml });
    const world = async () => [
      await pika.say("timer_status"),
      await pika.say("alarm_status"),
      pika.home.peek("Lamp").on,
      pika.status.muted,
    ];
    await pika.all(before);
    const was = await world();
    await pika.all([last]);
    expect(await pika.say("undo")).toBe("Undone.");
    expect(await world()).toEqual(was);
  });

  test("asks first where that would switch off a protected device", async () => {
    await using pika = await openSkills({ toml });
    await pika.all([action("turn_off", {}, ["Tank Pump"])], undefined, true);
    await pika.say("turn_on", {}, ["Tank Pump"]);
    expect(await pika.say("undo")).toBe("Tank Pump is protected. Undo that?");
  });
});

test("an interrupted order tells what was done and what was not", async () => {
  await using pika = await openSkills({ toml });
  const press = new AbortController();
  pika.home.subscribe(() => press.abort());
  const { reply } = await pika.all([action("turn_on", {}, ["Lamp"]), action("mute")], press.signal);
  expect(reply).toBe("Turned on Lamp. I was stopped before I got to that.");
});

test("a delayed intent that the first release lacks is stored as one that it knows, and read back whole", async () => {
  await using pika = await openSkills({ toml });
  const errand = action("set_state", { on: true }, ["Lamp"]);
  const timer = {
    id: "a",
    startSeconds: 1,
    totalSeconds: 1,
    endsAt: pika.clock.now() + 1000,
    clockWasSet: true,
    errand,
  };
  await pika.agenda.change(({ timers }) => timers.push(timer));
  const stored = JSON.parse(readFileSync(join(pika.folder, "agenda.json"), "utf8"));
  expect(stored.timers[0].errand).toMatchObject({ intent: "custom", targets: [] });
  expect(releasedSchema.parse(stored).timers).toEqual([timer]);
});
