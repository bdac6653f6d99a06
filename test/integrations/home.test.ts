import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import { COLORS } from "../../src/home/colors.ts";
import { checkDevices } from "../../src/integrations/check.ts";
import { colorGap, colorName, hueOf, hueToRgb, xyToRgb } from "../../src/integrations/color-spaces.ts";
import { valueIn } from "../../src/integrations/json.ts";
import { toPercent, toScale } from "../../src/integrations/levels.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { eventually } from "../support/basics.ts";
import { closedPort } from "../support/mosquitto.ts";
import { complaint, failure, NEVER, OFF, ON, openHome, relay, serve } from "./support.ts";

const devices = [{ name: "Lamp" }, { name: "Plug", kind: "switch" }, { name: "Fan", kind: "fan" }];

describe("virtual devices", () => {
  test("start off, and keep their level and shade while off", async () => {
    await using home = await openHome({ devices });
    expect(await home.read("Plug")).toEqual(OFF);
    await home.set("Lamp", { on: true, percent: 30, color: "teal" });
    await home.set("Lamp", OFF);
    await home.set("Lamp", ON);
    expect(home.peek("Lamp")).toEqual({ on: true, percent: 30, color: "teal" });
    await home.set("Lamp", { on: true, kelvin: 2700 });
    expect(await home.read("Lamp")).toEqual({ on: true, percent: 30, kelvin: 2700 });
    await home.set("Lamp", { on: true, color: "black" });
    expect(home.peek("Lamp").on).toBe(false);
  });

  test("refuse what their kind can't do, and stay as they were", async () => {
    await using home = await openHome({ devices });
    expect(await complaint(home.set("Plug", { on: true, percent: 50 }))).toBe("Plug can't be dimmed.");
    expect(await complaint(home.set("Fan", { on: true, color: "red" }))).toBe("Fan can't change color.");
    expect(await complaint(home.set("TV", ON))).toBe("I don't know a device called TV.");
    expect([home.peek("Plug").on, home.peek("Fan").on, home.peek("TV")]).toEqual([false, false, undefined]);
  });

  test("tell listeners of changes only, and obey no cancelled command", async () => {
    await using home = await openHome({ devices });
    const changes = [];
    const stop = home.subscribe((change) => changes.push(change));
    await home.set("Plug", ON);
    await home.set("Plug", ON);
    stop();
    await home.set("Plug", OFF);
    expect(changes).toEqual(["state"]);
    await expect(home.set("Plug", ON, AbortSignal.abort())).rejects.toThrow("aborted");
    expect(home.peek("Plug")).toEqual(OFF);
  });

  test("keep their state over new settings, but never hand it to a real relay", async () => {
    await using first = await openHome({ devices });
    await Promise.all([first.set("Lamp", { on: true, percent: 5 }), first.set("Plug", ON)]);
    const changed = [
      { name: "Lamp", room: "Hall" },
      { name: "Plug", kind: "switch", via: "gpio", pin: 17 },
    ];
    await using second = await openHome({ devices: changed }, { previous: first });
    expect(second.peek("Lamp")).toEqual({ on: true, percent: 5 });
    expect(second.gpio.sim.leds()).toEqual([{ pin: 17, name: "Plug", level: 0 }]);
  });
});

describe("dead servers", () => {
  const servers = (port) => ({
    mqtt: { url: `mqtt://127.0.0.1:${port}` },
    home_assistant: { url: `http://127.0.0.1:${port}`, token: "secret" },
    devices: [
      { name: "Relay", via: "gpio", pin: 17 },
      { name: "Bulb", via: "zigbee2mqtt", friendly_name: "bulb" },
    ],
  });

  test("are named, and take no other device down", async () => {
    await using home = await openHome(servers(closedPort()));
    await eventually(() => home.troubles().length === 2);
    expect(home.troubles().map(({ code }) => code)).toEqual(["mqtt_down", "home_assistant_down"]);
    expect(home.events.at(-1).banner.title).toBe("The MQTT broker isn't answering.");
    expect(await complaint(home.set("Bulb", ON))).toBe("I couldn't reach Bulb. The MQTT broker isn't answering.");
    await home.set("Relay", ON);
    expect(home.gpio.sim.leds()[0].level).toBe(1);
  });

  test("that accept a connection and then say nothing hold up neither the start nor the stop", async () => {
    using network = await relay({ port: closedPort() });
    network.stall();
    await using home = await openHome(servers(network.port));
    await home.set("Relay", ON);
    // Their own time-outs have not run out, so nothing waited for them.
    expect(home.troubles()).toEqual([]);
    await home.stop();
    expect(home.gpio.sim.leds()).toEqual([]);
  });

  test("with no broker, publishing says what to set", async () => {
    await using home = await openHome({});
    expect((await failure(home.publish("a", "b", NEVER))).hint).toBe("Set url under [mqtt].");
  });
});

test("devices are called side by side", async () => {
  const allAsked = Promise.withResolvers();
  using server = serve(() => {
    if (server.requests.length === 5) allAsked.resolve({});
    return allAsked.promise;
  });
  const names = ["A", "B", "C", "D", "E"];
  const urls = { via: "http", on_url: server.url, off_url: server.url };
  await using home = await openHome({ devices: names.map((name) => ({ name, ...urls })) });
  await Promise.all(names.map((name) => home.set(name, ON)));
  expect(names.map(home.peek)).toEqual(names.map(() => ON));
});

describe("settings", () => {
  test.each([
    [{ devices: [{ name: "Night Stand" }, { name: "nightstand" }] }, "devices.1.name", "Night Stand"],
    [{ devices: [{ name: "?!" }] }, "devices.0.name", "a letter or a digit"],
    [{ devices: [{ name: "A", via: "zigbee2mqtt", friendly_name: "a" }] }, "devices.0.via", "url under [mqtt]"],
    [{ mqtt: { password: "x" } }, "mqtt.password", "username"],
    [{ home_assistant: { url: "http://localhost:8123" } }, "home_assistant.url", "token"],
    [{ home_assistant: { token: "x" } }, "home_assistant.token", "url"],
    [{ devices: [{ name: "A", via: "hue" }] }, "devices.0.via", "virtual, gpio, zigbee2mqtt"],
    [{ devices: [{ name: "A", via: "wled", url: "wled.local" }] }, "devices.0.url", "http://"],
    [{ devices: [{ name: "A", via: "zigbee2mqtt", friendly_name: "a/#" }] }, "devices.0.friendly_name", "#"],
    [
      { devices: [{ name: "A", via: "mqtt", command_topic: "a", state_topic: "a" }] },
      "devices.0.state_topic",
      "differ",
    ],
    [{ mqtt: { url: "localhost:1883" } }, "mqtt.url", "mqtt://"],
  ])("%j is refused at %s", (input, path, words) => {
    const { data, error } = settingsSchema.safeParse(input);
    const problems = error?.issues ?? checkDevices(data);
    expect(problems.map((problem) => problem.path.join("."))).toEqual([path]);
    expect(problems[0].message).toContain(words);
  });
});

describe("levels and colours", () => {
  test("a percentage survives the trip to any fine scale and back, and is never sent as off", () => {
    const trip = fc.property(fc.integer({ min: 1, max: 100 }), fc.integer({ min: 1, max: 65_535 }), (percent, max) => {
      expect(toScale(percent, max)).toBeWithin(1, max + 1);
      if (max >= 100) expect(toPercent(toScale(percent, max), max)).toBe(percent);
    });
    fc.assert(trip, { seed: 1 });
  });

  test("each colour gets its own name back, in any notation", () => {
    for (const [name, rgb] of Object.entries(COLORS)) expect(colorName(rgb)).toBe(name === "black" ? undefined : name);
    expect([0, 120, 240].map((hue) => colorName(hueToRgb(hue, 100)))).toEqual(["red", "green", "blue"]);
    const corners = [xyToRgb(0.7006, 0.2993), xyToRgb(0.1724, 0.7468), xyToRgb(0.1355, 0.0399), xyToRgb(0.3227, 0.329)];
    expect(corners.map(colorName)).toEqual(["red", "green", "blue", "white"]);
  });

  test("a colour survives the trip to hue and saturation", () => {
    const channel = fc.integer({ min: 1, max: 255 });
    const trip = fc.property(fc.tuple(channel, channel, channel), (rgb) => {
      const { hue, saturation } = hueOf(rgb);
      expect(colorGap(hueToRgb(hue, saturation), rgb)).toBeLessThan(5);
    });
    fc.assert(trip, { seed: 1 });
  });

  test("a field path finds a plain value or nothing, in any message", () => {
    const anyPath = fc.array(fc.oneof(fc.string(), fc.constantFrom("0", "length", "__proto__", "constructor", "name")));
    const found = fc.property(fc.oneof(fc.json(), fc.string()), anyPath, (text, path) => {
      expect(["string", "undefined"]).toContain(typeof valueIn(text, path.join(".")));
    });
    fc.assert(found, { seed: 1 });
    expect(valueIn('{"relays":[{"ison":false}]}', "relays.0.ison")).toBe("false");
  });
});
