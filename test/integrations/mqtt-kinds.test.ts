import { describe, expect, test } from "bun:test";
import { checkSettings } from "../../src/settings/problems.ts";
import { lacks } from "../support/basics.ts";
import { startMosquitto } from "../support/mosquitto.ts";
import { complaint, IMPATIENT, OFF, ON, openHome } from "./support.ts";

const TOPICS = { command_topic: "it/set", state_topic: "it" };

/** A broker, a home with one device, and that device's end: it answers a payload with the reports that `answers` has. */
async function rig(keys, answers = {}) {
  const cleanUp = new AsyncDisposableStack();
  const broker = cleanUp.use(await startMosquitto());
  const device = await broker.client(["it/set", "it/+/set"]);
  const say = (topic, text) => device.publishAsync(topic, text, { qos: 1 });
  device.on("message", (_, payload) => {
    for (const [topic, text] of Object.entries(answers[payload] ?? {})) void say(topic, text);
  });
  const home = cleanUp.use(
    await openHome({ mqtt: { url: broker.url }, devices: [{ name: "It", via: "mqtt", ...keys }] }),
  );
  return {
    say,
    set: (change) => home.set("It", change),
    read: () => home.read("It"),
    sent: () => device.heard.map(({ text }) => text),
    [Symbol.asyncDispose]: () => cleanUp.disposeAsync(),
  };
}

describe.skipIf(lacks("mosquitto"))("over plain MQTT", () => {
  test("a cover is done once it has set off", async () => {
    const level = { percent_topic: "it/level/set", percent_state_topic: "it/level", percent_max: 200 };
    const answers = { up: { it: "opening" }, STOP: { "it/level": "120", it: "stopped" }, 50: { "it/level": "110" } };
    await using it = await rig({ kind: "cover", payload_open: "up", ...TOPICS, ...level }, answers);
    await it.set({ position: 100 });
    await it.set({ halt: true });
    expect(await it.read()).toEqual({ position: 60 });
    await it.set({ position: 25 });
    expect(it.sent()).toEqual(["up", "STOP", "50"]);
  });

  test("a garage that goes the wrong way is not done", async () => {
    await using it = await rig({ kind: "cover", ...TOPICS, ...IMPATIENT }, { OPEN: { it: "closing" } });
    expect(await complaint(it.set({ position: 100 }))).toContain("answer");
    expect(await complaint(it.set({ position: 30 }))).toMatch(/fully open or closed|answer/);
    expect(it.sent()).toEqual(["OPEN"]);
  });

  test("a door that was told to close is read as open until it has", async () => {
    await using it = await rig({ kind: "cover", ...TOPICS }, { CLOSE: { it: "closing" } });
    await it.set({ position: 0 });
    expect(await it.read()).toEqual({ position: 100 });
    await it.say("it", "closed");
    expect(await it.read()).toEqual({ position: 0 });
  });

  test("a jammed lock is never done", async () => {
    await using it = await rig({ kind: "lock", ...TOPICS }, { LOCK: { it: "JAMMED" }, UNLOCK: { it: "UNLOCKED" } });
    expect(await complaint(it.set({ locked: true }))).toBe("It is jammed.");
    expect(await complaint(it.read())).toBe("It is jammed.");
    await it.set({ locked: false });
    expect(await it.read()).toEqual({ locked: false });
  });

  test("a thermostat keeps to its range and modes", async () => {
    const topics = { target_topic: "it/target/set", target_state_topic: "it/target", temperature_topic: "it/now" };
    const answers = { heat: { it: "heat" }, 70.5: { "it/target": "71" } };
    await using it = await rig({ kind: "thermostat", unit: "°F", max_target: 80, ...TOPICS, ...topics }, answers);
    await it.say("it/now", "66.2");
    await it.say("it/target", "68");
    await it.set({ mode: "heat", target: 70.5 });
    expect(await it.read()).toEqual({ mode: "heat", target: 71, temperature: 66.2 });
    expect(await complaint(it.set({ target: 21 }))).toBe("It only goes from 40 to 80 degrees.");
    expect(await complaint(it.set({ mode: "cool" }))).toBe("It doesn't have that mode.");
    expect(it.sent()).toEqual(["heat", "70.5"]);
  });

  test("a vacuum sets off, and tells of a fault", async () => {
    const answers = { start: { it: '{"state":"cleaning"}' }, return_to_base: { it: '{"state":"error"}' } };
    await using it = await rig({ kind: "vacuum", state_field: "state", ...TOPICS }, answers);
    await it.set({ activity: "cleaning" });
    expect(await it.read()).toEqual({ activity: "cleaning" });
    expect(await complaint(it.set({ activity: "returning" }))).toBe("It reports a fault.");
  });

  test("a sensor reads numbers and words, and a scene is sent", async () => {
    await using meter = await rig({ kind: "sensor", state_topic: "it", state_field: "air.t", unit: "°C" });
    expect(await complaint(meter.read())).toBe("It hasn't reported yet.");
    for (const text of ['{"air":{"t":1}}', "{", '{"air":null}']) await meter.say("it", text);
    expect(await meter.read()).toEqual({ value: 1, unit: "°C" });
    await using contact = await rig({ kind: "sensor", state_topic: "it" });
    await contact.say("it", "closed");
    expect(await contact.read()).toEqual(OFF);
    await using scene = await rig({ kind: "scene", command_topic: "it/set", payload_on: "film" });
    await scene.set(ON);
    await scene.say("other", "");
    expect(scene.sent()).toEqual(["film"]);
  });
});

test("each kind must have the topics that it can't do without", () => {
  const faults = (keys) =>
    checkSettings({ mqtt: { url: "mqtt://127.0.0.1" }, devices: [{ name: "It", via: "mqtt", ...keys }] }).problems?.map(
      ({ path }) => path.at(-1),
    );
  expect(faults({})).toEqual(["command_topic"]);
  expect(faults({ kind: "lock", command_topic: "a" })).toEqual(["state_topic"]);
  expect(faults({ kind: "thermostat", target_topic: "a", target_state_topic: "a" })).toEqual(["target_state_topic"]);
  expect(faults({ kind: "player", command_topic: "a" })).toEqual(["kind"]);
});
