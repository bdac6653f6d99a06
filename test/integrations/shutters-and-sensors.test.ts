import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import { stateSchema } from "../../src/home/capabilities.ts";
import { DeviceFailure } from "../../src/home/failures.ts";
import { fieldsIn, readingIn } from "../../src/integrations/status-field.ts";
import { complaint, failure, openHome, serve } from "./support.ts";

const homeWith = (via, { url }, keys) => openHome({ devices: [{ name: "It", kind: "cover", via, url, ...keys }] });
const ORDERS = [{ position: 100 }, { position: 30 }, { halt: true }, { position: 0 }];

/** Each fake answers its status, and notes every other order in `orders`. */
function gen2(status, error) {
  const orders = [];
  const server = serve(({ url, text }) => {
    if (url.pathname === "/shelly") return { gen: 2 };
    const { id, method, params } = JSON.parse(text);
    if (method === "Shelly.GetStatus") return { id, src: "shelly", result: status };
    orders.push([method, params]);
    return { id, src: "shelly", ...(error ? { error } : { result: null }) };
  });
  return { ...server, orders };
}

function gen1(status) {
  const orders = [];
  const server = serve(({ url }) => {
    if (url.pathname === "/shelly") return { type: "SHSW-25" };
    if (url.pathname === "/status") return status;
    orders.push(url.pathname + url.search);
    return status.rollers[0];
  });
  return { ...server, orders };
}

function tasmota(StatusSNS, { invert = 0, locked } = {}) {
  const orders = [];
  const server = serve(({ url }) => {
    const command = url.searchParams.get("cmnd");
    if (command === "Status 10") return { StatusSNS: { Time: "2027-01-04T15:00:00", ...StatusSNS } };
    const [, name, index] = /^([a-z]+)(\d+)/i.exec(command);
    const shutter = StatusSNS[`Shutter${index}`];
    if (!shutter) return { Command: "Error" };
    if (name === "ShutterInvert") return { [command]: invert };
    if (locked) return { [name + index]: "Locked" };
    orders.push(command);
    return name === "ShutterStop" ? { ShutterStop: "Done" } : { [`Shutter${index}`]: shutter };
  });
  return { ...server, orders };
}

describe("shutters", () => {
  test.each([
    [
      "shelly",
      () => gen2({ "cover:0": {}, "cover:1": { state: "stopped", pos_control: true, current_pos: 61 } }),
      { channel: 1 },
      [
        ["Cover.Open", { id: 1 }],
        ["Cover.GoToPosition", { id: 1, pos: 30 }],
        ["Cover.Stop", { id: 1 }],
        ["Cover.Close", { id: 1 }],
      ],
    ],
    [
      "shelly",
      () => gen1({ rollers: [{ state: "stop", positioning: true, current_pos: 61 }] }),
      {},
      ["open", "to_pos&roller_pos=30", "stop", "close"].map((go) => `/roller/0?go=${go}`),
    ],
    [
      "tasmota",
      () => tasmota({ Shutter1: { Position: 0 }, Shutter2: { Position: 61, Direction: 0, Target: 61 } }),
      { shutter: 2 },
      ["ShutterOpen2", "ShutterPosition2 30", "ShutterStop2", "ShutterClose2"],
    ],
  ])("%s opens, goes part of the way, stops and closes (%#)", async (via, fake, keys, orders) => {
    using device = fake();
    await using home = await homeWith(via, device, keys);
    const positions = [];
    for (const order of ORDERS) {
      await home.set("It", order);
      positions.push(home.peek("It").position);
    }
    expect([device.orders, positions, await home.read("It")]).toEqual([orders, [100, 30, 61, 0], { position: 61 }]);
  });

  test.each([
    ["shelly", () => gen2({ "cover:0": { state: "open", pos_control: false } }), "Calibrate"],
    ["shelly", () => gen1({ rollers: [{ state: "stop", positioning: false, current_pos: 101 }] }), "Calibrate"],
    ["tasmota", () => tasmota({ Shutter1: { Position: 0 } }, { invert: 1 }), "ShutterInvert1 0"],
  ])("%s goes only to its ends when it can't be sure of a position (%#)", async (via, fake, hint) => {
    using device = fake();
    await using home = await homeWith(via, device);
    expect((await failure(home.set("It", { position: 30 }))).hint).toContain(hint);
    await home.set("It", { position: 100 });
    expect([device.orders.length, await home.read("It")]).toEqual([1, { position: 100 }]);
  });

  test.each([
    ["shelly", () => gen2({ "cover:0": {} }, { code: -109, message: "Safety switch is engaged" }), "refused that"],
    ["shelly", () => gen1({ rollers: [{ state: "stop", safety_switch: true }] }), "refused that"],
    ["tasmota", () => tasmota({ Shutter1: { Position: 0 } }, { locked: true }), "refused that"],
    ["shelly", () => gen2({ "switch:0": { output: false } }), "isn't set up right"],
    ["shelly", () => gen1({ relays: [{ ison: false }] }), "isn't set up right"],
    ["tasmota", () => tasmota({}), "isn't set up right"],
  ])("%s that is held, or is no shutter, is not done (%#)", async (via, fake, why) => {
    using device = fake();
    await using home = await homeWith(via, device);
    expect([await complaint(home.set("It", { position: 100 })), home.peek("It")]).toEqual([`It ${why}.`, undefined]);
  });
});

describe("sensors", () => {
  const PLUS = {
    "temperature:100": { tC: 21.5, tF: 70.7 },
    "temperature:101": { tC: null },
    "input:0": { state: true },
  };
  const ONE_PM = { relays: [{}], tmp: { tC: 55 }, meters: [{ power: 0, is_valid: true }], inputs: [{ input: 1 }] };
  const CHIPS = {
    AM2301: { Temperature: 70.1, Humidity: 48 },
    ESP32: { Temperature: 120 },
    Switch1: "ON",
    TempUnit: "F",
  };
  const TWO = { "DS18B20-1": { Temperature: 4 }, "DS18B20-2": { Temperature: -18 }, TempUnit: "C" };
  const heat = { class: "temperature" };
  const via = (fake) => (fake === tasmota ? "tasmota" : "shelly");

  test.each([
    [{ ...heat, channel: 100 }, { value: 21.5, unit: "°C" }, gen2, PLUS],
    [{ ...heat, channel: 100, unit: "°F" }, { value: 70.7, unit: "°F" }, gen2, PLUS],
    [{ class: "door", state_field: "input:0.state", invert: true }, { on: false }, gen2, PLUS],
    [{ class: "power" }, { value: 0, unit: "W" }, gen1, ONE_PM],
    [{ class: "window", state_field: "inputs.0.input" }, { on: true }, gen1, ONE_PM],
    [heat, { value: 19, unit: "°C" }, gen1, { tmp: { tC: 19, is_valid: true } }],
    [heat, { value: 70.1, unit: "°F" }, tasmota, CHIPS],
    [{ class: "motion", state_field: "Switch1" }, { on: true }, tasmota, CHIPS],
    [{ ...heat, state_field: "DS18B20-2.Temperature" }, { value: -18, unit: "°C" }, tasmota, TWO],
  ])("%j reads %j", async (keys, reading, fake, status) => {
    using device = fake(status);
    await using home = await homeWith(via(fake), device, { kind: "sensor", ...keys });
    expect([await home.read("It"), device.orders]).toEqual([reading, []]);
  });

  test.each([
    ["gives no reading", { channel: 101 }, gen2, PLUS],
    ["gives no reading", {}, gen1, { tmp: { tC: 999, is_valid: false } }],
    ["state_field to one of: tmp.tC, meters.0.power", {}, gen1, ONE_PM],
    ["one of: DS18B20-1.Temperature, DS18B20-2.Temperature.", {}, tasmota, TWO],
  ])("no temperature is made up: %s", async (hint, keys, fake, status) => {
    using device = fake(status);
    await using home = await homeWith(via(fake), device, { kind: "sensor", ...heat, ...keys });
    expect((await failure(home.read("It"))).hint).toContain(hint);
  });

  test("any URL can be a sensor", async () => {
    using server = serve(() => ({ tank: { level: "73.5" } }));
    const tank = { kind: "sensor", via: "http", state_url: server.url, unit: "%" };
    await using home = await openHome({
      devices: [
        { ...tank, name: "Tank", state_field: "tank.level" },
        { ...tank, name: "Vague" },
      ],
    });
    expect(await home.read("Tank")).toEqual({ value: 73.5, unit: "%" });
    expect(await complaint(home.read("Vague"))).toContain("don't understand");
  });

  test("any field of any status is a valid state or a failure of the device", () => {
    const check = (status) => {
      for (const [state_field] of fieldsIn(status)) {
        try {
          stateSchema.parse(readingIn(status, { state_field }, []));
        } catch (error) {
          expect(error).toBeInstanceOf(DeviceFailure);
        }
      }
    };
    fc.assert(fc.property(fc.jsonValue(), check), { seed: 1, numRuns: 300 });
  });
});
