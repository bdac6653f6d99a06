import { expect, jest, test } from "bun:test";
import { buttonDriver } from "../../src/hardware/button.ts";
import { createGpio } from "../../src/hardware/gpio/gpio.ts";
import { indicatorDriver } from "../../src/hardware/indicator.ts";
import { eventually, settingsFrom } from "../support/basics.ts";
import { runDriver } from "../support/link.ts";
import { fakePigpiod } from "./fake-pigpiod.ts";

const typesOf = ({ events }) => events.map(({ type }) => type);
const remote = ({ port }, more = "") =>
  settingsFrom(`[gpio]\nbackend = "pigpiod"\nhost = "127.0.0.1"\nport = ${port}\n${more}`);
const start = (driver, settings) => runDriver(driver(createGpio(settings, "appliance"), settings));

test.each([
  ["by default, GPIO 21 to ground", "", 21, false],
  ["with a pull-down, to 3.3 V", 'button = "pin 29"\nbutton_pull = "down"', 5, true],
])("the button is, %s", async (_, toml, pin, pressedLevel) => {
  await using pi = await fakePigpiod();
  const button = start(buttonDriver, remote(pi, toml));
  await button.ready;
  expect(pi.measure(pin)).toBe(Number(!pressedLevel));
  pi.drive(pin, pressedLevel);
  await eventually(() => button.events.length === 1);
  pi.drive(pin, !pressedLevel);
  await eventually(() => button.events.length === 2);
  await button.stop();
  expect(typesOf(button)).toEqual(["button.pressed", "button.released"]);
  await eventually(() => pi.connections() === 0);
});

test("a button that is lost in mid-press ends the press, and works when its Pi is back", async () => {
  const pi = await fakePigpiod();
  const settings = remote(pi);
  const driver = buttonDriver(createGpio(settings, "appliance"), settings);
  const first = runDriver(driver);
  await first.ready;
  pi.drive(21, false);
  await eventually(() => first.events.length === 1);
  await pi.close();
  await expect(first.ended).rejects.toMatchObject({ code: "gpio_unreachable" });
  expect(typesOf(first)).toEqual(["button.pressed", "button.released"]);

  await using back = await fakePigpiod(pi.port);
  const second = runDriver(driver);
  await second.ready;
  back.drive(21, false);
  await eventually(() => typesOf(second).includes("button.pressed"));
  await second.stop();
});

test("a button that is stuck at start records nothing", async () => {
  await using pi = await fakePigpiod();
  pi.drive(21, false);
  const button = start(buttonDriver, remote(pi, "debounce_ms = 0"));
  await button.ready;
  pi.drive(21, true);
  pi.drive(21, false);
  await eventually(() => button.events.length > 0);
  expect(typesOf(button)).toEqual(["button.pressed"]);
  await button.stop();
});

test("with no button and no LED, no pin is touched", async () => {
  await using pi = await fakePigpiod();
  for (const driver of [buttonDriver, indicatorDriver]) {
    const running = start(driver, remote(pi, 'button = "none"'));
    await running.ready;
    expect(pi.connections()).toBe(0);
    await running.stop();
  }
});

test("the LED tells the states apart, and is dark after a stop", async () => {
  const settings = settingsFrom("gpio.led = 20");
  const gpio = createGpio(settings, "simulator");
  const led = runDriver(indicatorDriver(gpio, settings));
  await led.ready;
  jest.useFakeTimers();
  async function shareLit(changes) {
    led.show({ state: "READY", ringing: undefined, troubles: {}, ...changes });
    let lit = 0;
    for (let ms = 0; ms < 12_000; ms += 20) {
      for (let turn = 0; turn < 10; turn++) await null;
      lit += gpio.sim.leds()[0].level;
      jest.advanceTimersByTime(20);
    }
    return lit / 600;
  }
  try {
    expect(await shareLit({})).toBe(0);
    expect(await shareLit({ state: "RECORDING" })).toBe(1);
    expect(await shareLit({ state: "ASKING" })).toBeCloseTo(0.5, 1);
    expect(await shareLit({ ringing: "Pasta timer" })).toBeCloseTo(0.25, 1);
    expect(await shareLit({ troubles: { microphone: {} } })).toBeCloseTo(0.02, 2);
    await led.stop();
    expect([gpio.sim.leds(), jest.getTimerCount()]).toEqual([[], 0]);
  } finally {
    jest.useRealTimers();
  }
});
