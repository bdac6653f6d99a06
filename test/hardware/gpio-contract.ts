import { afterEach, beforeEach, expect, test } from "bun:test";
import { eventually } from "../support/basics.ts";

const BUTTON = 21;
const RELAY = 17;

/**
 * What every back end must do. `createBench` gives the `gpio` and the far side of its pins: `drive(pin, high)`,
 * `measure(pin)` as a share of 3.3 V, and `history(pin)`, every level that the pin has put out.
 */
export function gpioContract(createBench, { canDim = true } = {}) {
  let bench = {};
  let claimed = [];
  beforeEach(async () => {
    bench = await createBench();
    claimed = [];
  });
  afterEach(async () => {
    await Promise.all(claimed.map((line) => line.release()));
    await bench.close?.();
  });

  async function input(options = {}, pin = BUTTON) {
    const changes = [];
    const line = await bench.gpio.input(pin, {
      owner: "the button",
      pull: "up",
      activeLow: true,
      debounceMs: 0,
      onChange: (active) => changes.push(active),
      onLost: (error) => changes.push(error),
      ...options,
    });
    claimed.push(line);
    return { ...line, changes };
  }
  async function output(options = {}, pin = RELAY) {
    const line = await bench.gpio.output(pin, { owner: "Heater", ...options });
    claimed.push(line);
    return line;
  }

  test("a pull holds an open input at its level", async () => {
    for (const pull of ["up", "down", "up"]) {
      const line = await input({ pull, activeLow: false });
      expect(await line.read()).toBe(pull === "up");
      await line.release();
    }
  });

  test.each([true, false])("both edges arrive, with activeLow %p", async (activeLow) => {
    const { changes, read } = await input({ pull: activeLow ? "up" : "down", activeLow });
    for (const [count, active] of [true, false, true].entries()) {
      bench.drive(BUTTON, active !== activeLow);
      await eventually(() => changes.length > count);
      expect(await read()).toBe(active);
    }
    expect(changes).toEqual([true, false, true]);
  });

  test("a contact that bounces is one press, reported once it has held", async () => {
    const { changes } = await input({ debounceMs: 300 });
    const started = performance.now();
    for (const high of [false, true, false, true, false]) bench.drive(BUTTON, high);
    await eventually(() => changes.length > 0);
    expect(performance.now() - started).toBeGreaterThan(280);
    for (const high of [true, false, true]) bench.drive(BUTTON, high);
    await eventually(() => changes.length > 1);
    expect(changes).toEqual([true, false]);
  });

  test("a released input is silent, and free at once", async () => {
    const first = await input();
    await first.release();
    const second = await input();
    bench.drive(BUTTON, false);
    await eventually(() => second.changes.length > 0);
    expect([first.changes, second.changes]).toEqual([[], [true]]);
  });

  test("two inputs do not hear each other", async () => {
    const [first, second] = [await input(), await input({ owner: "another" }, 5)];
    bench.drive(5, false);
    await eventually(() => second.changes.length > 0);
    expect([first.changes, second.changes]).toEqual([[], [true]]);
  });

  test.each([true, false])("an output switches, and is off when released, with activeLow %p", async (activeLow) => {
    const [off, on] = activeLow ? [1, 0] : [0, 1];
    const relay = await output({ activeLow });
    expect(bench.measure(RELAY)).toBe(off);
    await relay.write(1);
    expect(bench.measure(RELAY)).toBe(on);
    await relay.release();
    expect(bench.measure(RELAY)).toBe(off);
    await expect(relay.write(1)).rejects.toThrow("released");
  });

  test("an active-low relay never pulses on, at start or at exit", async () => {
    for (let run = 0; run < 2; run++) await (await output({ activeLow: true })).release();
    expect(new Set(bench.history(RELAY))).toEqual(new Set([1]));
  });

  test("writes take effect in order, even when nobody waits for them", async () => {
    const relay = await output();
    await Promise.all([1, 0, 1, canDim ? 0.5 : 0, 1].map(relay.write));
    expect(bench.measure(RELAY)).toBe(1);
  });

  if (canDim) {
    test.each([true, false])("PWM dims, and stops when told, with activeLow %p", async (activeLow) => {
      const lamp = await output({ activeLow });
      const brightness = () => Math.abs(Number(activeLow) - bench.measure(RELAY));
      for (const level of [0.25, 0.75]) {
        await lamp.write(level);
        await eventually(() => Math.abs(brightness() - level) < 0.15);
      }
      await lamp.write(1);
      expect(brightness()).toBe(1);
      await lamp.write(0.5);
      await lamp.release();
      expect(brightness()).toBe(0);
    });
  } else {
    test("it says that it can't dim, and leaves the pin as it was", async () => {
      const lamp = await output();
      await expect(lamp.write(0.5)).rejects.toMatchObject({ code: "gpio_unsupported" });
      expect(bench.measure(RELAY)).toBe(0);
    });
  }

  test("a header position is the same pin as its GPIO number, and a second claim names both owners", async () => {
    await (await output({}, "pin 11")).write(1);
    expect(bench.measure(RELAY)).toBe(1);
    await expect(input({}, "GPIO17")).rejects.toThrow("GPIO 17 (pin 11) is claimed by both Heater and the button.");
    expect(bench.measure(RELAY)).toBe(1);
  });
}
