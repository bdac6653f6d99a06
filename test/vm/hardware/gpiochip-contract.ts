// Runs inside the guest, after board.sh.
import { expect, test } from "bun:test";
import { closeSync, openSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createGpio } from "../../../src/hardware/gpio/gpio.ts";
import { gpioSchema } from "../../../src/hardware/settings.ts";
import { gpioContract } from "../../hardware/gpio-contract.ts";
import { eventually } from "../../support/basics.ts";

const TRACING = "/sys/kernel/tracing";
const lineFile = (pin, name) => `${process.env.HEADER}/sim_gpio${pin}/${name}`;
const gpioWith = (settings = {}) => createGpio({ gpio: gpioSchema.parse(settings) }, "appliance");
const setChip = (name, value) => writeFileSync(`/sys/kernel/config/gpio-sim/header/${name}`, value);
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

/** Every level that any output was given since the last call, from the kernel's own trace. */
function takeTrace() {
  const trace = readFileSync(`${TRACING}/trace`, "utf8");
  // Only opening it with O_TRUNC clears it.
  closeSync(openSync(`${TRACING}/trace`, "w"));
  return [...trace.matchAll(/([\d.]+): gpio_value: \d+ set (\d)/g)].map(([, at, level]) => ({
    at: +at,
    level: +level,
  }));
}

/** Watches the line for a while. Medians, because an emulated guest is often kept waiting. */
function measure(pin) {
  takeTrace();
  Bun.sleepSync(100);
  const edges = takeTrace();
  if (edges.length === 0) return Number(readFileSync(lineFile(pin, "value"), "utf8"));
  const lengthOf = (wanted) =>
    median(edges.slice(0, -1).flatMap(({ at, level }, index) => (level === wanted ? edges[index + 1].at - at : [])));
  return lengthOf(1) / (lengthOf(1) + lengthOf(0));
}

writeFileSync(`${TRACING}/buffer_size_kb`, "64");
writeFileSync(`${TRACING}/events/gpio/gpio_value/enable`, "1");

gpioContract(() => {
  takeTrace();
  return {
    gpio: gpioWith(),
    measure,
    drive: (pin, high) => writeFileSync(lineFile(pin, "pull"), high ? "pull-up" : "pull-down"),
    history: () => takeTrace().map(({ level }) => level),
  };
});

const button = (more) => ({ owner: "the button", pull: "up", activeLow: true, debounceMs: 5, onChange() {}, ...more });

test("a line that another program holds is busy, and the program is named", async () => {
  await using _ = Bun.spawn(["gpioset", "--chip", "gpiochip15", "--consumer", "blinker", "22=1"]);
  await eventually(() => measure(22) === 1);
  await expect(gpioWith().output(22, { owner: "Heater" })).rejects.toThrow("GPIO 22 (pin 15) is in use by blinker.");
});

test("a wrong label lists the right ones", async () => {
  const claim = gpioWith({ chip: "rp1" }).input(21, button());
  await expect(claim).rejects.toMatchObject({ hint: expect.stringContaining("pinctrl-rp1") });
});

test("claims leave no descriptor open", async () => {
  const lines = () => readdirSync("/proc/self/fd").length;
  const before = lines();
  const gpio = gpioWith();
  for (let round = 0; round < 20; round++) {
    await (await gpio.input(21, button())).release();
    await (await gpio.output(17, { owner: "Heater" })).release();
  }
  await eventually(() => lines() <= before);
});

test.each(["pinctrl-bcm2711", "pinctrl-bcm2835"])(
  "pins that vanish say so, and work on a chip labelled %s",
  async (label) => {
    const gpio = gpioWith();
    const lost = Promise.withResolvers();
    const input = await gpio.input(21, button({ onLost: lost.resolve }));
    const lamp = await gpio.output(17, { owner: "Lamp" });
    await lamp.write(0.5);
    setChip("live", "0");
    expect(await lost.promise).toMatchObject({ code: "gpio_failed" });
    await input.release();
    await expect(lamp.write(1)).rejects.toMatchObject({ code: "gpio_failed" });

    setChip("bank/label", label);
    setChip("live", "1");
    await lamp.write(1);
    const values = new Bun.Glob("gpio-sim.*/gpiochip*/sim_gpio17/value").scanSync({
      cwd: "/sys/devices/platform",
      absolute: true,
    });
    expect([...values].filter((path) => readFileSync(path, "utf8") === "1\n")).toHaveLength(1);
    await lamp.release();
  },
);
