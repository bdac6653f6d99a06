import { describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { devicesIn } from "../../src/integrations/zigbee/import.ts";
import { partIn } from "../../src/integrations/zigbee/parts.ts";
import { eventually, lacks } from "../support/basics.ts";
import { startMosquitto } from "../support/mosquitto.ts";
import { complaint, failure, IMPATIENT, newPaths, ON, openHome } from "./support.ts";

const feature = (type, name, access, more) => ({ type, name, property: name, access, ...more });
const binary = (name, access, value_on, value_off, more) =>
  feature("binary", name, access, { value_on, value_off, ...more });
const relay = (property, endpoint) => ({
  type: "switch",
  endpoint,
  features: [binary("state", 7, "ON", "OFF", { property })],
});
const motor = feature("enum", "state", 3, { values: ["OPEN", "CLOSE", "STOP"] });
const battery = feature("numeric", "battery", 1, { category: "diagnostic" });
const EXPOSES = {
  "living_room/blind": [{ type: "cover", features: [motor, feature("numeric", "position", 7)] }, battery],
  awning: [{ type: "cover", features: [motor] }],
  "side door": [{ type: "lock", features: [binary("state", 7, "LOCK", "UNLOCK"), feature("enum", "lock_state", 1)] }],
  radiator: [
    { type: "lock", features: [binary("state", 3, "LOCK", "UNLOCK", { property: "child_lock" })] },
    relay("window_detection"),
    {
      type: "climate",
      features: [
        feature("numeric", "occupied_heating_setpoint", 7, {
          value_min: 4,
          value_max: 30,
          value_step: 0.5,
          unit: "°C",
        }),
        feature("numeric", "local_temperature", 5),
        feature("enum", "system_mode", 7, { values: ["off", "heat", "sleep"] }),
      ],
    },
  ],
  hose: [binary("state", 7, "OPEN", "CLOSE")],
  freezer: [relay("state"), feature("numeric", "power", 5, { unit: "W", label: "Power" })],
  double: [relay("state_l1", "l1"), relay("state_l2", "l2")],
  hatch: [feature("numeric", "temperature", 1, { unit: "°C" }), binary("contact", 1, false, true), battery],
  "0x00158d0001a2b3c4": [relay("state")],
};

/** As the converters behave: a position is confirmed at once, but a lock says nothing until its bolt has moved. */
async function fakeBridge(broker) {
  const client = await broker.client(["zigbee2mqtt/#"]);
  const say = (topic, value, retain) =>
    client.publishAsync(`zigbee2mqtt/${topic}`, JSON.stringify(value) ?? "", { retain, qos: 1 });
  const entries = (exposes) =>
    Object.entries(exposes).map(([friendly_name, it]) => ({ friendly_name, definition: { exposes: it } }));
  const list = (exposes) =>
    say("bridge/devices", [{ friendly_name: "Coordinator", definition: null }, ...entries(exposes)], true);
  const cache = {
    "living_room/blind": { position: 0 },
    "side door": { state: "UNLOCK", lock_state: "unlocked" },
    radiator: { system_mode: "off", occupied_heating_setpoint: 17, local_temperature: 18.4 },
  };
  const bridge = { say, list, commands: [] };
  await list(EXPOSES);
  await say("hatch", { contact: false, temperature: 9.125 }, true);
  client.on("message", (topic, payload) => {
    const [, name, verb] = /^zigbee2mqtt\/(.+)\/([gs]et)$/.exec(topic) ?? [];
    if (!name) return;
    cache[name] ??= {};
    const [command, state] = [JSON.parse(payload), cache[name]];
    if (verb === "set") bridge.commands.push(command);
    if (verb === "set" && name === "side door") {
      const lock_state = bridge.jams ? "not_fully_locked" : `${command.state.toLowerCase()}ed`;
      if (lock_state === state.lock_state) return;
      Object.assign(state, { lock_state, state: lock_state === "locked" ? "LOCK" : "UNLOCK" });
    } else if (verb === "set" && !bridge.unplugged) {
      if (name === "living_room/blind" && command.state) return;
      Object.assign(state, command);
    }
    void say(name, state, false);
  });
  return bridge;
}

const importing = ({ url }, more, parts) =>
  openHome({ mqtt: { url }, zigbee2mqtt: { import: true, timeout_seconds: 20 }, ...more }, parts);
const namesIn = (home) => home.devices().map(({ name }) => name);

describe.skipIf(lacks("mosquitto"))("Zigbee2MQTT's own list", () => {
  test("is imported only when asked for, without options, unnamed devices or those of the settings", async () => {
    await using broker = await startMosquitto();
    await fakeBridge(broker);
    const devices = [{ name: "Tap", kind: "valve", via: "zigbee2mqtt", friendly_name: "hose" }];
    await using plain = await importing(broker, { devices, zigbee2mqtt: {} });
    expect(namesIn(plain)).toEqual(["Tap"]);
    const imported = [{ name: "Freezer", protect: true }];
    await using home = await importing(broker, {
      devices,
      imported,
      rooms: [{ name: "Living Room", floor: "Ground" }],
    });
    expect(home.devices()).toMatchObject([
      { name: "Tap" },
      { name: "living room blind", kind: "cover", room: "Living Room", floor: "Ground" },
      { name: "awning", kind: "cover", room: undefined },
      { name: "side door", kind: "lock", confirm: true },
      { name: "radiator", kind: "thermostat", climate: { min: 4, max: 30, step: 0.5, modes: ["off", "heat"] } },
      { name: "freezer", kind: "switch", protect: true },
      { name: "double l1" },
      { name: "double l2" },
      { name: "freezer power", kind: "sensor", class: "power" },
      { name: "hatch", class: "opening" },
      { name: "hatch temperature", class: "temperature" },
    ]);
  });

  test("every kind is driven and read by its own properties", async () => {
    await using broker = await startMosquitto();
    const bridge = await fakeBridge(broker);
    await using home = await importing(broker);
    expect([await home.read("hatch"), await home.read("hatch temperature")]).toEqual([ON, { value: 9.13, unit: "°C" }]);
    await home.set("living room blind", { position: 40 });
    await home.set("living room blind", { halt: true });
    await home.set("awning", { position: 100 });
    await home.set("hose", { position: 0 });
    await home.set("radiator", { mode: "heat", target: 21.5 });
    await home.set("double l2", ON);
    expect(await home.read("radiator")).toEqual({ mode: "heat", target: 21.5, temperature: 18.4 });
    expect(await home.read("living room blind")).toEqual({ position: 40 });
    expect(await complaint(home.set("radiator", { target: 31 }))).toBe("radiator only goes from 4 to 30 degrees.");
    expect(await complaint(home.set("awning", { position: 50 }))).toBe("awning can only be fully open or closed.");
    expect(await complaint(home.set("hose", { halt: true }))).toBe("hose can't be stopped.");
    expect(bridge.commands).toEqual([
      { position: 40 },
      { state: "STOP" },
      { state: "OPEN" },
      { state: "CLOSE" },
      { system_mode: "heat", occupied_heating_setpoint: 21.5 },
      { state_l2: "ON" },
    ]);
  });

  test("a jammed lock, an offline device and one that repeats its old state are not done", async () => {
    await using broker = await startMosquitto();
    const bridge = await fakeBridge(broker);
    await using home = await importing(broker);
    for (const locked of [false, true, true]) await home.set("side door", { locked });
    expect(await home.read("side door")).toEqual({ locked: true });
    bridge.jams = true;
    expect(await complaint(home.set("side door", { locked: false }))).toBe("side door is jammed.");
    expect(await complaint(home.read("side door"))).toBe("side door is jammed.");
    expect(home.peek("side door")).toBeUndefined();
    await bridge.say("hatch/availability", { state: "offline" }, true);
    expect(await complaint(home.read("hatch"))).toBe("hatch is offline.");
    expect(home.peek("hatch")).toBeUndefined();

    bridge.unplugged = true;
    await using hasty = await importing(broker, { zigbee2mqtt: { import: true, ...IMPATIENT } });
    expect(await complaint(hasty.set("living room blind", { position: 100 }))).toContain("answer");
    expect(await complaint(hasty.set("radiator", { target: 17.5 }))).toContain("answer");
  });

  test("a sleeping sensor's reading outlasts a change of the settings", async () => {
    await using broker = await startMosquitto();
    const bridge = await fakeBridge(broker);
    await using previous = await importing(broker);
    await previous.read("hatch");
    await previous.stop();
    await bridge.say("hatch", undefined, true);
    await using home = await importing(broker, {}, { previous });
    expect(await home.read("hatch")).toEqual(ON);
  });

  test("is followed as it changes, and its names outlast the broker", async () => {
    await using broker = await startMosquitto();
    const bridge = await fakeBridge(broker);
    const paths = newPaths();
    await using home = await importing(broker, {}, { paths });
    await bridge.list({ gate: EXPOSES["side door"], lamp: [relay("state")] });
    await eventually(() => namesIn(home).join() === "gate,lamp");
    await home.set("lamp", ON);
    const spare = join(paths.home, "zigbee2mqtt.json.bak");
    await eventually(async () => existsSync(spare) && (await Bun.file(spare).text()).includes("lamp"));
    await broker.stop();
    await using later = await importing(broker, {}, { paths });
    await later.recall();
    expect(later.devices()).toMatchObject([{ name: "gate", confirm: true }, { name: "lamp" }]);
    expect((await failure(later.set("lamp", ON))).code).toBe("mqtt_down");
    await broker.start();
    await fakeBridge(broker);
    await eventually(() => later.peek("hatch")?.on);
  });
});

test("no list and no report, however odd, breaks the import", () => {
  const known = fc.constantFrom(...Object.values(EXPOSES).flat());
  const bent = fc.tuple(known, fc.constantFrom("type", "features", "endpoint", "name", "access"), fc.jsonValue());
  const exposes = fc.array(
    fc.oneof(
      known,
      fc.jsonValue(),
      bent.map(([it, key, value]) => ({ ...it, [key]: value })),
    ),
  );
  const report = fc.dictionary(fc.constantFrom("state", "position", "lock_state", "contact", "power"), fc.jsonValue());
  const holds = fc.property(exposes, fc.string(), report, (list, friendly_name, fields) => {
    for (const device of devicesIn({ friendly_name, definition: { exposes: list } })) {
      expect(device.name).toMatch(/[\p{L}\p{N}]/u);
      const part = partIn(list, device);
      const { position = 0 } = part.stateIn?.(fields) ?? {};
      expect(position).toBeWithin(0, 101);
    }
  });
  fc.assert(holds, { seed: 1, numRuns: 200 });
});
