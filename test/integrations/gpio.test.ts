import { expect, test } from "bun:test";
import { PikaError } from "../../src/base/errors.ts";
import { sharePins } from "../../src/hardware/gpio/gpio.ts";
import { createSim } from "../../src/hardware/gpio/sim.ts";
import { eventually } from "../support/basics.ts";
import { complaint, IMPATIENT, OFF, ON, openHome } from "./support.ts";

const relay = { name: "Pump", kind: "switch", via: "gpio", pin: "pin 11", active_low: true };

/** Simulated pins that record each voltage of GPIO 17, and call `before.claim` and `before.write` first. */
function pins() {
  const sim = createSim();
  const voltages = [];
  const before = {};
  sim.subscribe(() => voltages.at(-1) === sim.measure(17) || voltages.push(sim.measure(17)));
  const gpio = sharePins(async () => ({
    async output(pin, options) {
      await before.claim?.();
      const { write, release } = await sim.output(pin, options);
      return { release, write: async (level) => write(level, await before.write?.()) };
    },
  }));
  return { gpio, voltages, before };
}

const busy = () => Promise.reject(new PikaError("gpio-busy", "GPIO 17 is busy."));

test("an active-low relay never pulses at start or at exit", async () => {
  const { gpio, voltages } = pins();
  const home = await openHome({ devices: [relay] }, { gpio });
  expect(await home.read("Pump")).toEqual(OFF);
  await home.stop();
  expect(voltages).toEqual([1]);
});

test("a relay switches, is off after the stop, and is on again under new settings", async () => {
  const { gpio, voltages } = pins();
  const first = await openHome({ devices: [relay] }, { gpio });
  await first.set("Pump", ON);
  await first.stop();
  expect(voltages).toEqual([1, 0, 1]);
  await using second = await openHome({ devices: [{ ...relay, room: "Shed" }] }, { gpio, previous: first });
  expect(await second.read("Pump")).toEqual(ON);
  expect(voltages).toEqual([1, 0, 1, 0]);
});

test("a PWM light keeps its level while off, and a light on a relay is never given PWM", async () => {
  const { gpio, voltages } = pins();
  const devices = [
    { name: "Strip", via: "gpio", pin: 17, pwm: true },
    { name: "Lamp", via: "gpio", pin: 27 },
  ];
  await using home = await openHome({ devices }, { gpio });
  for (const change of [ON, { on: true, percent: 25 }, OFF, ON]) await home.set("Strip", change);
  expect(voltages).toEqual([0, 1, 0.25, 0, 0.25]);
  expect(await complaint(home.set("Lamp", { on: true, percent: 50 }))).toBe("Lamp can't be dimmed.");
  expect(await complaint(home.set("Strip", { on: true, color: "red" }))).toBe("Strip can't change color.");
});

test("a busy pin is named, and is claimed once it is free, without the command that failed", async () => {
  const { gpio, voltages, before } = pins();
  before.claim = busy;
  await using home = await openHome({ devices: [relay] }, { gpio });
  expect(await complaint(home.set("Pump", ON))).toBe("I couldn't reach Pump. GPIO 17 is busy.");
  before.claim = undefined;
  await eventually(() => home.troubles().length === 0);
  expect(voltages).toEqual([1]);
  expect(home.events.at(-1)).toEqual({ type: "banner.changed", id: "devices" });
});

test("a pin that fails while switching off is claimed again, and stays off", async () => {
  const { gpio, voltages, before } = pins();
  await using home = await openHome({ devices: [relay] }, { gpio });
  await home.set("Pump", ON);
  before.write = busy;
  expect(await complaint(home.set("Pump", OFF))).toContain("busy");
  before.write = undefined;
  await eventually(() => home.troubles().length === 1);
  expect(await home.read("Pump")).toEqual(OFF);
  await home.set("Pump", ON);
  expect(voltages).toEqual([1, 0, 1, 0]);
});

test("a write that lands after its time-out is undone", async () => {
  const { gpio, voltages, before } = pins();
  await using home = await openHome({ devices: [{ ...relay, ...IMPATIENT }] }, { gpio });
  const stall = Promise.withResolvers();
  before.write = () => stall.promise;
  expect(await complaint(home.set("Pump", ON))).toBe("Pump didn't answer.");
  stall.resolve();
  await eventually(() => voltages.length === 3);
  expect(voltages).toEqual([1, 0, 1]);
});
