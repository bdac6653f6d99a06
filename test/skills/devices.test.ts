import { expect, test } from "bun:test";
import { closedPort } from "../support/mosquitto.ts";
import { HOUR, MINUTE, openSkills } from "./harness.ts";

const toml = `devices = [
  { name = "Lamp" }, { name = "Spot" }, { name = "Strip" }, { name = "Globe" }, { name = "Fan", kind = "fan" },
  { name = "Porch", via = "tasmota", url = "http://127.0.0.1:${closedPort()}" },
]`;

test("lights and fans are switched, set, stepped and read", async () => {
  await using pika = await openSkills({ toml });
  const conversation = [
    ["dim", {}, ["Lamp"], "Lamp is already off."],
    ["turn_on", {}, ["Lamp", "Spot"], "Turned on Lamp and Spot."],
    ["dim", {}, ["Lamp", "Strip"], "Set Lamp to 80%."],
    ["brighten", { percent: 50 }, ["Lamp"], "Set Lamp to 100%."],
    ["set_brightness", { percent: 30 }, ["Spot"], "Set Spot to 30%."],
    ["set_color", { color: "red" }, ["Spot"], "Set Spot to red."],
    ["get_state", {}, ["Spot", "Strip", "Globe"], "Spot is on at 30%, in red. Strip and Globe are off."],
    ["set_color", { kelvin: 2700 }, ["Spot"], "Set Spot to 2700 kelvin."],
    ["toggle", {}, ["Lamp", "Strip"], "Turned off Lamp. Turned on Strip."],
    ["set_speed", { percent: 50 }, ["Fan"], "Set Fan to 50%."],
    ["set_speed", { percent: 0 }, ["Fan"], "Turned off Fan."],
    ["turn_off", {}, ["Lamp", "Spot", "Strip", "Globe"], "Turned off 4 lights."],
  ];
  for (const [intent, slots, targets, reply] of conversation) {
    expect(await pika.outcome(intent, slots, targets)).toEqual({ ok: true, reply });
  }
  expect(pika.home.peek("Spot")).toMatchObject({ on: false, percent: 30, kelvin: 2700 });
});

test("the reply names the device that failed, and the others still switch", async () => {
  await using pika = await openSkills({ toml });
  const { ok, reply } = await pika.outcome("turn_on", {}, ["Porch", "Lamp"]);
  expect([ok, pika.home.peek("Lamp").on]).toEqual([false, true]);
  expect(reply).toMatch(/^Turned on Lamp\. .*Porch/);
});

test("nothing is switched or saved after a cancel", async () => {
  await using pika = await openSkills({ toml });
  for (const action of [
    { intent: "toggle", targets: ["Lamp"], slots: {} },
    { intent: "start_timer", targets: [], slots: { seconds: 5 } },
  ]) {
    const cancel = new AbortController();
    const acting = pika.all([action, { intent: "turn_on", targets: ["Spot"], slots: {} }], cancel.signal);
    cancel.abort();
    expect(await acting).toMatchObject({ ok: false, reply: expect.stringContaining("I was stopped before") });
  }
  expect([pika.home.peek("Lamp").on, pika.home.peek("Spot").on, await pika.after(MINUTE)]).toEqual([false, false, []]);
});

test("a delayed command is carried out then, not now, and can be cancelled", async () => {
  await using pika = await openSkills({ toml });
  expect(await pika.say("turn_on", { delay_seconds: 600 }, ["Lamp"])).toBe("I'll turn on Lamp in 10 minutes.");
  await pika.say("turn_on", { delay_seconds: 600 }, ["Fan"]);
  expect(await pika.say("cancel_timer", { name: "fan" })).toBe("Cancelled the timer to turn on Fan.");
  expect(pika.home.peek("Lamp").on).toBe(false);
  expect(await pika.after(10 * MINUTE)).toEqual([[{ intent: "turn_on", targets: ["Lamp"], slots: {} }]]);
});

test("hours late, something is still switched off, but not on", async () => {
  await using pika = await openSkills({ toml });
  expect(await pika.say("turn_on", { for_seconds: 60 }, ["Fan"])).toBe("Turned on Fan. I'll turn off Fan in 1 minute.");
  await pika.say("turn_on", { delay_seconds: 120 }, ["Lamp"]);
  expect((await pika.runAfter(5 * HOUR)).map(({ reply }) => reply)).toEqual([
    "Turned off Fan.",
    "I was off, so I didn't turn on Lamp.",
  ]);
});

test("time, date and volume; the volume outlasts a restart", async () => {
  await using pika = await openSkills();
  expect(await pika.say("get_time")).toBe("It's 3:00 PM.");
  expect(await pika.say("get_date")).toBe("It's Monday, January 4, 2027.");
  expect(await pika.say("set_volume", { percent: 95 })).toBe("Volume 95%.");
  expect(await pika.say("volume_up")).toBe("Volume 100%.");
  expect(await pika.say("volume_down")).toBe("Volume 90%.");
  expect(await pika.say("mute")).toBe("Muted.");
  await using restarted = await openSkills({ folder: pika.folder });
  expect(restarted.status).toMatchObject({ volume: 90, muted: true });
  expect(await restarted.say("unmute")).toBe("Volume 90%.");
});
