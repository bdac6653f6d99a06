import { expect, test } from "bun:test";
import { complaint, failure, OFF, ON, openHome, serve } from "./support.ts";

/** Tasmota's /cm. `channels` is 0 for a relay, 1 for a dimmer, 2 for two whites, 3 for RGB and 5 for all. The light is the last relay. */
function fakeTasmota({ relays = 1, channels = 0, fan, password, deniedStatus = 401, locked, setOption20 } = {}) {
  const state = { power: Array(relays).fill(false), Dimmer: 100, CT: 153, Color: "FF".repeat(channels), FanSpeed: 0 };
  const power = (index) => ({ [relays > 1 ? `POWER${index}` : "POWER"]: state.power[index - 1] ? "ON" : "OFF" });
  const known = { Dimmer: channels > 0, Color: channels > 1, CT: channels === 2 || channels === 5, FanSpeed: fan };
  const server = serve(({ url: { pathname, searchParams: query } }) => {
    if (pathname !== "/cm") return new Response("File Not Found", { status: 404 });
    if (password && (query.get("user") !== "admin" || query.get("password") !== password)) {
      return Response.json({ WARNING: "Need user=<username>&password=<password>" }, { status: deniedStatus });
    }
    const [, name, digits, value] = /^([a-z]+)(\d*) ?(.*)$/i.exec(query.get("cmnd"));
    const index = Number(digits || 1);
    if (name === "Power" && index <= relays) {
      if (value && !locked) state.power[index - 1] = value.toUpperCase() === "ON";
      return power(index);
    }
    if (name === "State") {
      const light = channels > 0 && { Dimmer: state.Dimmer };
      return Object.assign({ Uptime: "0T00:01:00" }, ...state.power.map((_, at) => power(at + 1)), light, { Wifi: {} });
    }
    if (!known[name]) return { Command: "Unknown" };
    if (!value) return { [name]: state[name] };
    state[name] = name === "Color" ? value : Number(value);
    if (name === "FanSpeed") return { FanSpeed: state.FanSpeed };
    if (name === "Color" && index === 1) state.Dimmer = 100;
    if (!setOption20) state.power[relays - 1] = true;
    return { ...power(relays), Dimmer: state.Dimmer };
  });
  return { ...server, state };
}

const homeWith = ({ url }, keys) => openHome({ devices: [{ name: "Lamp", via: "tasmota", url, ...keys }] });

test("switches one relay of several, and reads what someone else switched", async () => {
  using device = fakeTasmota({ relays: 2 });
  await using home = await homeWith(device, { relay: 2 });
  await home.set("Lamp", ON);
  expect(device.state.power).toEqual([false, true]);
  device.state.power = [true, false];
  expect(await home.read("Lamp")).toEqual(OFF);
});

test("dims and colours a bulb, keeps its level, and lights it under SetOption20", async () => {
  using device = fakeTasmota({ channels: 5, setOption20: true });
  await using home = await homeWith(device);
  await home.set("Lamp", { on: true, percent: 30 });
  await home.set("Lamp", { on: true, color: "orange" });
  await home.set("Lamp", { on: true, kelvin: 1900 });
  expect(device.state).toMatchObject({ power: [true], Dimmer: 30, Color: "FF7800", CT: 500 });
  expect(await home.read("Lamp")).toMatchObject({ on: true, percent: 30 });
});

test.each([
  [0, { percent: 50 }, "Lamp can't be dimmed."],
  [0, { color: "red" }, "Lamp can't change color."],
  [2, { percent: 50, color: "red" }, "Lamp can't change color."],
  [3, { kelvin: 2700 }, "Lamp can't change its shade of white."],
])("with %d channels, %j is refused and nothing changes", async (channels, change, message) => {
  using device = fakeTasmota({ channels });
  const before = structuredClone(device.state);
  await using home = await homeWith(device);
  expect(await complaint(home.set("Lamp", { on: true, ...change }))).toBe(message);
  expect(device.state).toEqual(before);
});

test("dimming a plug's relay does not light the night lamp beside it", async () => {
  using device = fakeTasmota({ relays: 2, channels: 3 });
  await using plug = await homeWith(device, { relay: 1 });
  expect(await complaint(plug.set("Lamp", { on: true, percent: 50 }))).toBe("Lamp can't be dimmed.");
  expect(await complaint(plug.set("Lamp", { on: true, color: "red" }))).toBe("Lamp can't change color.");
  expect([await plug.read("Lamp"), device.state.power]).toEqual([OFF, [false, false]]);
  await using lamp = await homeWith(device, { relay: 2 });
  await lamp.set("Lamp", { on: true, percent: 50 });
  expect(device.state).toMatchObject({ power: [false, true], Dimmer: 50 });
});

test.each([
  ["separate channels", "Channel2", { POWER1: "OFF", Channel1: 9, POWER2: "ON", Channel2: 9 }],
  ["split colours and whites", "Dimmer2", { POWER1: "OFF", Dimmer1: 9, POWER2: "ON", Dimmer2: 9 }],
])("with %s, only its own level is set", async (_, dimmer, state) => {
  using device = serve(() => state);
  await using home = await homeWith(device, { relay: 2 });
  await home.set("Lamp", { on: true, percent: 40 });
  expect(device.requests.map(({ url }) => url.searchParams.get("cmnd"))).toEqual([
    "State",
    `${dimmer} 40`,
    "Power2 On",
  ]);
});

test("an iFan's fan goes by its speeds, and its lamp is left alone", async () => {
  using device = fakeTasmota({ relays: 4, fan: true });
  await using home = await homeWith(device, { kind: "fan" });
  await home.set("Lamp", { on: true, percent: 60 });
  await home.set("Lamp", ON);
  expect(await home.read("Lamp")).toEqual({ on: true, percent: 67 });
  await home.set("Lamp", OFF);
  expect(device.state).toMatchObject({ FanSpeed: 0, power: [false, false, false, false] });
});

test.each([200, 401])("a password stays text, and a wrong one (status %d) is not shown", async (deniedStatus) => {
  using device = fakeTasmota({ password: "a&cmnd=b #", deniedStatus });
  await using home = await homeWith(device, { password: "a&cmnd=b #" });
  await home.set("Lamp", ON);
  await using stranger = await homeWith(device, { password: "hunter2" });
  const error = await failure(stranger.set("Lamp", OFF));
  expect(error.message).toBe("Lamp didn't let me in.");
  expect(Bun.inspect(error)).not.toContain("password=hunter");
  expect(device.state.power).toEqual([true]);
});

test("a relay that stays off, or is not there, is no success", async () => {
  using device = fakeTasmota({ locked: true });
  await using home = await homeWith(device);
  expect(await complaint(home.set("Lamp", ON))).toBe("Lamp refused that.");
  await using other = await homeWith(device, { relay: 3 });
  expect((await failure(other.set("Lamp", ON))).hint).toContain("no Power3");
});
