import { expect, test } from "bun:test";
import { PikaError } from "../../src/base/errors.ts";
import { sharePins } from "../../src/hardware/gpio/gpio.ts";
import { createSim } from "../../src/hardware/gpio/sim.ts";
import { checkSettings, pathText } from "../../src/settings/problems.ts";
import { eventually } from "../support/basics.ts";
import { complaint, IMPATIENT, OFF, ON, openHome } from "./support.ts";

const [OPEN, CLOSED] = [{ position: 100 }, { position: 0 }];
const DOOR = { name: "Garage", kind: "cover", class: "garage", via: "gpio", pin: 17, contact_pin: 27 };

/** An opener on GPIO 17 with its contact on 27. A closed door leaves its contact at a pulse, unless it is `stuck`. */
async function garage({ closed, stuck, ...keys }) {
  const sim = createSim();
  const door = { levels: [], fails: false, arrive: () => sim.drive(27, false), leave: () => sim.drive(27, true) };
  const gpio = sharePins(async () => ({
    async input(pin, options) {
      const input = await sim.input(pin, options);
      if (closed) door.arrive();
      return input;
    },
    async output(pin, options) {
      const { write, release } = await sim.output(pin, options);
      return {
        release,
        async write(level) {
          if (door.fails) throw new PikaError("gpio_lost", "The pin is gone.");
          door.levels.push(level);
          if (level && !stuck) door.leave();
          return write(level);
        },
      };
    },
  }));
  const open = (previous) =>
    openHome({ devices: [{ ...DOOR, pulse_seconds: 0.05, travel_seconds: 300, ...keys }] }, { gpio, previous });
  return Object.assign(await open(), { door, open });
}

test("a door gets one pulse, however often it is asked, and none when it is as asked", async () => {
  await using home = await garage({ closed: true });
  await home.set("Garage", CLOSED);
  expect(home.door.levels).toEqual([]);
  await Promise.all([home.set("Garage", OPEN), home.set("Garage", OPEN)]);
  await home.set("Garage", OPEN);
  expect(await complaint(home.set("Garage", CLOSED))).toBe("Garage is still moving.");
  expect([home.door.levels, await home.read("Garage")]).toEqual([[1, 0], OPEN]);
});

test("a closing door is not stopped by a second order, even under new settings", async () => {
  const home = await garage({});
  await home.set("Garage", OPEN);
  await home.set("Garage", CLOSED);
  await home.set("Garage", CLOSED);
  await home.stop();
  await using next = await home.open(home);
  await next.set("Garage", CLOSED);
  expect([home.door.levels, await next.read("Garage")]).toEqual([[1, 0], OPEN]);
  home.door.arrive();
  await eventually(() => next.peek("Garage").position === 0);
  await next.set("Garage", OPEN);
  expect(home.door.levels).toEqual([1, 0, 1, 0]);
});

test("a door that never closed shows as open again, and can be sent once more", async () => {
  await using home = await garage({ travel_seconds: 1 });
  await home.set("Garage", CLOSED);
  await eventually(() => home.peek("Garage").position === 100);
  await home.set("Garage", CLOSED);
  expect(home.door.levels).toEqual([1, 0, 1, 0]);
});

test("a door that does not set off, or whose relay failed, is never done", async () => {
  await using stuck = await garage({ closed: true, stuck: true, ...IMPATIENT });
  expect(await complaint(stuck.set("Garage", OPEN))).toMatch(/^Garage didn't (confirm that|answer)\.$/);
  expect(stuck.peek("Garage")).toEqual(CLOSED);

  await using home = await garage({});
  home.door.fails = true;
  expect(await complaint(home.set("Garage", CLOSED))).toContain("The pin is gone.");
  home.door.fails = false;
  await eventually(() => home.troubles().length === 1);
  expect(await complaint(home.set("Garage", CLOSED))).toBe("Garage is still moving.");
});

test("an interrupted pulse ends, and a stop or a half-way position gives none", async () => {
  await using home = await garage({ pulse_seconds: 0.3 });
  expect(await complaint(home.set("Garage", { halt: true }))).toStartWith("Garage can't");
  expect(await complaint(home.set("Garage", { position: 50 }))).toBe("Garage can't be set to that.");
  expect(home.door.levels).toEqual([]);
  const press = new AbortController();
  const closing = home.set("Garage", CLOSED, press.signal).catch(() => {});
  await eventually(() => home.door.levels.length > 0);
  press.abort();
  await closing;
  await eventually(() => home.door.levels.length === 2);
  expect(home.door.levels).toEqual([1, 0]);
});

test("a sensor follows its pin unasked", async () => {
  await using home = await openHome({
    devices: [{ name: "Leak", kind: "sensor", via: "gpio", pin: 5, active_low: true }],
  });
  expect(await home.read("Leak")).toEqual(OFF);
  home.gpio.sim.press(5, true);
  await eventually(() => home.peek("Leak").on);
  expect(await complaint(home.set("Leak", OFF))).toStartWith("Leak can't");
  expect([await home.read("Leak"), home.gpio.sim.leds()]).toEqual([ON, []]);
});

test.each([
  [{ contact_pin: undefined }, "contact_pin"],
  [{ contact_pin: "pin 11" }, "contact_pin"],
  [{ kind: "switch" }, "contact_pin"],
  [{ class: undefined }, "class"],
])("a door with %j is refused at %s", (keys, key) => {
  const { problems } = checkSettings({ devices: [{ ...DOOR, ...keys }] });
  expect(problems.map(({ path }) => pathText(path))).toEqual([`devices[1].${key}`]);
});
