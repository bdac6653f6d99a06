import { afterEach, describe, expect, jest, test } from "bun:test";
import { can, DEVICE_KINDS, stateFieldsOf, stateSchema } from "../../src/home/capabilities.ts";
import { summaryOf } from "../../src/home/summary.ts";
import { describeDevices } from "../../src/integrations/describe.ts";
import { parseSettings } from "../../src/settings/load.ts";
import { checkSettings, pathText } from "../../src/settings/problems.ts";
import { complaint, failure, OFF, ON, openHome } from "./support.ts";

const oneOfEach = { devices: DEVICE_KINDS.map((kind) => ({ name: kind, kind })) };
const described = (written) => describeDevices(checkSettings(written).settings);

describe("virtual devices of every kind", () => {
  afterEach(() => jest.useRealTimers());

  test.each([
    ["light", { percent: 30, color: "red" }, "on, 30%, red"],
    ["switch", ON, "on"],
    ["fan", { percent: 50 }, "on, 50%"],
    ["cover", { position: 40 }, "40% open"],
    ["valve", { position: 100 }, "open"],
    ["lock", { locked: false }, "unlocked"],
    ["thermostat", { target: 21.5, mode: "cool" }, "cool, set to 21.5°, now 20°"],
    ["player", { playback: "playing", volume: 0 }, "on, playing, volume 0%"],
    ["vacuum", { activity: "cleaning" }, "cleaning"],
  ])("a %s takes %j", async (kind, change, summary) => {
    await using home = await openHome(oneOfEach);
    await home.set(kind, change);
    expect(await home.read(kind)).toMatchObject(change);
    expect(summaryOf(home.peek(kind))).toBe(summary);
  });

  test("each refuses every field that it can't be given, and stays as it was", async () => {
    const lights = { on: true, percent: 5, color: "red", kelvin: 2700 };
    const others = { position: 5, locked: false, mode: "cool", target: 5, playback: "paused", volume: 5, muted: true };
    const values = {
      ...lights,
      ...others,
      activity: "cleaning",
      temperature: 5,
      value: 5,
      unit: "W",
      title: "A",
      artist: "B",
    };
    expect(Object.keys(values).sort()).toEqual(Object.keys(stateSchema.shape).sort());
    await using home = await openHome(oneOfEach);
    for (const device of home.devices()) {
      const before = home.peek(device.name);
      for (const [field, value] of Object.entries(values)) {
        if (stateFieldsOf(device, "sets").includes(field)) continue;
        expect((await failure(home.set(device.name, { [field]: value }))).code).toBe("device_unable");
      }
      expect(home.peek(device.name)).toEqual(before);
    }
    expect(await complaint(home.set("lock", OFF))).toBe("lock can't be switched on or off.");
    expect(await complaint(home.set("cover", { position: 101 }))).toBe("cover can't be set to that.");
    expect(await complaint(home.set("light", {}))).toBe("light can't do that.");
  });

  test("a scene is run, keeps no state, and can't be switched off", async () => {
    await using home = await openHome(oneOfEach);
    await home.set("scene", ON);
    expect(await home.read("scene")).toEqual({});
    expect(await complaint(home.set("scene", OFF))).toBe("scene can only be run.");
  });

  test("start as the settings say, and keep their state when only their protection changes", async () => {
    const tv = { name: "TV", kind: "player", state: { on: true, playback: "playing" } };
    await using first = await openHome({ devices: [tv] });
    expect(first.peek("TV")).toEqual({ on: true, playback: "playing", volume: 50, muted: false });
    await first.set("TV", OFF);
    await using second = await openHome({ devices: [{ ...tv, protect: true }] }, { previous: first });
    expect(second.peek("TV")).toMatchObject({ on: false, playback: "idle" });
  });

  test("a vacuum that is sent home docks after a minute, unless it is sent out again", async () => {
    await using home = await openHome(oneOfEach);
    jest.useFakeTimers();
    const activityAfter = (ms) => {
      jest.advanceTimersByTime(ms);
      return home.peek("vacuum").activity;
    };
    await home.set("vacuum", { activity: "returning" });
    expect([activityAfter(59_000), activityAfter(1000)]).toEqual(["returning", "docked"]);
    await home.set("vacuum", { activity: "returning" });
    await home.set("vacuum", { activity: "cleaning" });
    expect(activityAfter(60_000)).toBe("cleaning");
  });
});

describe("describing devices", () => {
  const rooms = [{ name: "Nursery", aliases: ["baby room"], floor: "Upstairs" }];
  const twins = [
    { name: "Heater", room: "Baby Room" },
    { name: "Heater", room: "Den" },
  ];

  test("twins get their room first, and their own states", async () => {
    await using home = await openHome({ rooms, devices: twins });
    expect(home.devices()).toMatchObject([
      { name: "Nursery Heater", aliases: ["Heater"], room: "Nursery", roomAliases: ["baby room"], floor: "Upstairs" },
      { name: "Den Heater", aliases: ["Heater"], room: "Den" },
    ]);
    await home.set("Den Heater", ON);
    expect([home.peek("Nursery Heater").on, home.peek("Den Heater").on]).toEqual([false, true]);
  });

  test("a group's members may have their room, or its alias, first", () => {
    const groups = [
      { name: "Cosy", devices: ["baby room heater", "Den Lamp"] },
      { name: "Bright", devices: ["lamp"] },
    ];
    const devices = described({ rooms, groups, devices: [...twins, { name: "Lamp", room: "Den" }] });
    expect(devices.map((device) => device.groups)).toEqual([["Cosy"], [], ["Cosy", "Bright"]]);
  });

  test("Pika's own room may be an alias", () => {
    const toml = 'room = "snug"\n[[rooms]]\nname = "Den"\naliases = ["Snug"]';
    expect(parseSettings(toml, "pika.toml").room).toBe("Den");
  });

  test.each([
    [{ kind: "lock" }, true],
    [{ kind: "lock", confirm: false }, false],
    [{ kind: "cover", class: "Garage" }, true],
    [{ kind: "cover", class: "blind" }, false],
    [{ kind: "sensor", class: "door" }, false],
    [{ kind: "switch", confirm: true }, true],
  ])("%j asks first: %p", (device, asks) => {
    expect(described({ devices: [{ name: "A", ...device }] })[0].confirm).toBe(asks);
  });

  test("an integration narrows what the kind can do, and never widens it", () => {
    const pins = [{ pwm: false }, { pwm: true }, { pwm: true, kind: "switch" }];
    const devices = described({
      devices: pins.map((it, at) => ({ name: `P${at}`, via: "gpio", pin: 22 + at, ...it })),
    });
    expect(devices.map((device) => can(device, "level"))).toEqual([false, true, false]);
  });

  const sharedAlias = ["A", "B"].map((name) => ({ name, aliases: ["kids"] }));
  test.each([
    [{ devices: [twins[1], twins[1]] }, "devices[2].name", 'already called "Heater"'],
    [{ devices: [...twins, { name: "Den Heater" }] }, "devices[3].name", 'already called "Den Heater"'],
    [{ devices: [{ name: "A", kind: "lock", via: "gpio", pin: 22 }] }, "devices[1].kind", "can't drive a lock"],
    [{ devices: [{ name: "A", kind: "cover", class: "garrage" }] }, "devices[1].class", "door, garage, gate"],
    [{ devices: [{ name: "A", state: { locked: true } }] }, "devices[1].state.locked", "does not fit a light"],
    [{ devices: [{ name: "A", kind: "cover", state: { position: 120 } }] }, "devices[1].state.position", "at most 100"],
    [{ rooms: [{ name: "Den" }, { name: "den" }] }, "rooms[2].name", "already called"],
    [{ rooms: sharedAlias, room: "kids" }, "room", '"A" or "B"'],
    [{ groups: [{ name: "G", devices: ["Ghost"] }] }, "groups[1].devices[1]", 'no device called "Ghost"'],
    [
      { rooms, devices: twins, groups: [{ name: "G", devices: ["Heater"] }] },
      "groups[1].devices[1]",
      '"Nursery Heater" or "Den Heater"',
    ],
  ])("%j is refused at %s", (written, path, words) => {
    const { problems } = checkSettings(written);
    expect(problems.map((problem) => pathText(problem.path))).toEqual([path]);
    expect(problems[0].message).toContain(words);
  });
});
