import { describe, expect, test } from "bun:test";
import { eventually, lacks } from "../support/basics.ts";
import { startMosquitto } from "../support/mosquitto.ts";
import { complaint, failure, IMPATIENT, OFF, ON, openHome } from "./support.ts";

const feature = (name, property = name, more = {}) => ({ name, property, access: 7, ...more });
const onOff = (property) => feature("state", property, { value_on: "ON", value_off: "OFF" });
const brightness = feature("brightness", "brightness", { value_min: 0, value_max: 254 });
const whites = feature("color_temp", "color_temp", { value_min: 250, value_max: 454 });
const EXPOSES = {
  "hall/bulb": [{ type: "light", features: [onOff(), brightness, whites, feature("color_xy", "color")] }],
  strip: [{ type: "light", features: [onOff(), brightness, feature("color_hs", "color")] }],
  plug: [{ type: "switch", features: [onOff()] }, feature("linkquality")],
  double: ["l1", "l2"].map((endpoint) => ({ type: "switch", endpoint, features: [onOff(`state_${endpoint}`)] })),
  ceiling: [
    { type: "light", features: [onOff(), brightness] },
    {
      type: "fan",
      features: [
        onOff("fan_state"),
        feature("mode", "fan_mode", { values: ["off", "low", "medium", "high", "smart"] }),
      ],
    },
  ],
};
const XY = { "#ff0000": { x: 0.7006, y: 0.2993 }, "#0000ff": { x: 0.1355, y: 0.0399 } };

/** The bridge's side of the topics: it publishes a device's whole cached state after a command that worked. */
async function fakeBridge(broker) {
  const client = await broker.client(["zigbee2mqtt/#"]);
  const retain = (topic, value) =>
    client.publishAsync(`zigbee2mqtt/${topic}`, typeof value === "string" ? value : JSON.stringify(value), {
      retain: true,
      qos: 1,
    });
  const devices = Object.entries(EXPOSES).map(([friendly_name, exposes]) => ({
    friendly_name,
    definition: { exposes },
  }));
  await retain("bridge/state", { state: "online" });
  await retain("bridge/devices", [{ friendly_name: "Coordinator", definition: null }, ...devices]);
  await retain("bridge/groups", [{ id: 1, friendly_name: "upstairs", members: [] }]);
  const bridge = { retain, commands: [], cache: {}, unplugged: false };
  client.on("message", (topic, payload) => {
    const [, name, verb] = /^zigbee2mqtt\/(.+)\/([gs]et)$/.exec(topic) ?? [];
    if (!name || (name === "upstairs" && verb === "get")) return;
    const command = JSON.parse(payload);
    if (name === "strip" && command.color?.hex) return;
    bridge.cache[name] ??= { state: "OFF", linkquality: 90 };
    const state = bridge.cache[name];
    if (verb === "set") bridge.commands.push(command);
    if (verb === "set" && !bridge.unplugged) {
      Object.assign(state, command);
      if (command.color?.hex) Object.assign(state, { color: XY[command.color.hex], color_mode: "xy" });
      if (command.color_temp) state.color_mode = "color_temp";
      if (command.fan_mode) state.fan_state = "ON";
    }
    // An unplugged device stands for the worst case, in which other news repeats the old state just then.
    client.publish(`zigbee2mqtt/${name}`, JSON.stringify(state));
  });
  return bridge;
}

const homeWith = ({ url }, friendly_name, keys) =>
  openHome({ mqtt: { url }, devices: [{ name: "Lamp", via: "zigbee2mqtt", friendly_name, ...keys }] });

describe.skipIf(lacks("mosquitto"))("Zigbee2MQTT", () => {
  test("a bulb is set within its own ranges, and read back", async () => {
    await using broker = await startMosquitto();
    const bridge = await fakeBridge(broker);
    await using home = await homeWith(broker, "hall/bulb");
    expect(await home.read("Lamp")).toEqual(OFF);
    await home.set("Lamp", { on: true, percent: 50, color: "blue" });
    expect(await home.read("Lamp")).toEqual({ on: true, percent: 50, color: "blue" });
    await home.set("Lamp", { on: true, kelvin: 6500 });
    expect(await home.read("Lamp")).toEqual({ on: true, percent: 50, kelvin: 4000 });
    await home.set("Lamp", OFF);
    expect(bridge.commands).toEqual([
      { state: "ON", brightness: 127, color: { hex: "#0000ff" } },
      { state: "ON", color_temp: 250 },
      { state: "OFF" },
    ]);
    await bridge.retain("hall/bulb", { state: "ON", brightness: 254 });
    await eventually(() => home.peek("Lamp").on && home.peek("Lamp").percent === 100);
  });

  test("neither a retained state nor a repeated old one is a confirmation", async () => {
    await using broker = await startMosquitto();
    const bridge = await fakeBridge(broker);
    bridge.cache["hall/bulb"] = { state: "ON", brightness: 254, color: XY["#ff0000"] };
    bridge.unplugged = true;
    await bridge.retain("hall/bulb", { state: "OFF" });
    await using home = await homeWith(broker, "hall/bulb", IMPATIENT);
    for (const change of [OFF, { on: true, percent: 30 }, { on: true, color: "blue" }]) {
      expect((await failure(home.set("Lamp", change))).message).toContain("answer");
    }
  });

  test("a plug can't be dimmed, and is not switched instead", async () => {
    await using broker = await startMosquitto();
    const bridge = await fakeBridge(broker);
    await using home = await homeWith(broker, "plug");
    expect(await complaint(home.set("Lamp", { on: true, percent: 30 }))).toBe("Lamp can't be dimmed.");
    expect(home.devices()[0].capabilities).toEqual(["on_off"]);
    await home.set("Lamp", OFF);
    expect(bridge.commands).toEqual([{ state: "OFF" }]);
  });

  test("each output goes by its own property, and none is guessed", async () => {
    await using broker = await startMosquitto();
    const bridge = await fakeBridge(broker);
    await using vague = await homeWith(broker, "double");
    expect((await failure(vague.set("Lamp", ON))).hint).toBe("Set its endpoint to one of: l1, l2.");
    await using second = await homeWith(broker, "double", { endpoint: "l2" });
    await second.set("Lamp", ON);
    await using fan = await homeWith(broker, "ceiling", { kind: "fan" });
    await fan.set("Lamp", { on: true, percent: 60 });
    expect(fan.peek("Lamp")).toEqual({ on: true, percent: 67 });
    await fan.set("Lamp", OFF);
    await using group = await homeWith(broker, "upstairs");
    await group.set("Lamp", { on: true, percent: 100 });
    expect(bridge.commands).toEqual([
      { state_l2: "ON" },
      { fan_mode: "medium" },
      { fan_state: "OFF" },
      { state: "ON", brightness: 254 },
    ]);
  });

  test("a bulb that knows only hue and saturation gets those", async () => {
    await using broker = await startMosquitto();
    const bridge = await fakeBridge(broker);
    await using home = await homeWith(broker, "strip");
    await home.set("Lamp", { on: true, color: "pink" });
    expect(bridge.commands).toEqual([{ state: "ON", color: { hue: 330, saturation: 59 } }]);
    expect(await home.read("Lamp")).toEqual({ on: true, color: "pink" });
  });

  test("a group, which answers no question, is as it last reported", async () => {
    await using broker = await startMosquitto();
    const bridge = await fakeBridge(broker);
    await using home = await homeWith(broker, "upstairs");
    expect((await failure(home.read("Lamp"))).code).toBe("state_unknown");
    await bridge.retain("upstairs", { state: "ON", brightness: 127 });
    expect(await home.read("Lamp")).toEqual({ on: true, percent: 50 });
  });

  test("an offline device or bridge is told at once, and garbage changes nothing", async () => {
    await using broker = await startMosquitto();
    const bridge = await fakeBridge(broker);
    await using home = await homeWith(broker, "plug");
    await bridge.retain("plug/availability", { state: "offline" });
    expect(await complaint(home.set("Lamp", ON))).toBe("Lamp is offline.");
    await bridge.retain("bridge/state", "offline");
    expect(await complaint(home.set("Lamp", ON))).toBe("I couldn't reach Lamp. Zigbee2MQTT is offline.");
    for (const topic of ["plug", "bridge/devices", "bridge/state", "plug/availability"]) {
      for (const garbage of ["{", "null", "[[7]]", '{"state":{}}', ""]) await bridge.retain(topic, garbage);
    }
    await home.set("Lamp", ON);
    expect(bridge.commands).toEqual([{ state: "ON" }]);
  });

  test("works again after the broker is stopped and started, and never sends what failed meanwhile", async () => {
    await using broker = await startMosquitto();
    await fakeBridge(broker);
    await using home = await homeWith(broker, "hall/bulb");
    await home.set("Lamp", OFF);
    await broker.stop();
    expect((await failure(home.set("Lamp", { on: true, percent: 9 }))).code).toBe("mqtt_down");
    await broker.start();
    const bridge = await fakeBridge(broker);
    await eventually(() => home.troubles().length === 0);
    await home.set("Lamp", ON);
    expect(bridge.commands).toEqual([{ state: "ON" }]);
    expect(home.events.map(({ banner }) => banner?.title)).toEqual(["The MQTT broker isn't answering.", undefined]);
  });
});
