import { PikaError } from "../../base/errors.ts";
import { oneAtATime } from "../../base/one-at-a-time.ts";
import { type Mode, onRaspberryPi } from "../board.ts";
import type { GpioBackendName, GpioSettings, HardwareSettings } from "../settings.ts";
import type { Backend, Input, InputOptions, Output, OutputOptions } from "./backend.ts";
import { bcmOf, describePin, type Pin } from "./pins.ts";
import { createSim, type SimBoard } from "./sim.ts";

export type { Output };

/** The pins, shared by the button, the status LED and devices. Failures are PikaErrors with a hint. */
export interface Gpio {
  /** Absent on a computer that has no pins and was told of none; every claim then fails. */
  backend?: GpioBackendName;
  /** Present with the `sim` back end. */
  sim?: SimBoard;
  input(pin: Pin, options: InputOptions): Promise<Input>;
  output(pin: Pin, options: OutputOptions): Promise<Output>;
}

const REAL_BACKENDS: Record<Exclude<GpioBackendName, "sim">, (settings: GpioSettings) => Promise<Backend>> = {
  gpiochip: async (settings) => (await import("./gpiochip.ts")).createGpiochip(settings),
  rpio: async () => (await import("./rpio.ts")).createRpio(),
  pigpiod: async (settings) => (await import("./pigpiod.ts")).createPigpiod(settings),
};

function defaultBackend(mode: Mode): GpioBackendName | undefined {
  if (mode === "simulator") return "sim";
  return mode === "appliance" || onRaspberryPi() ? "gpiochip" : undefined;
}

/** Touches no hardware until a pin is claimed. */
export function createGpio({ gpio: settings }: Pick<HardwareSettings, "gpio">, mode: Mode): Gpio {
  // Naming a chip is as good as choosing the only back end that has chips.
  const backend = settings.backend ?? (settings.chip ? "gpiochip" : defaultBackend(mode));
  if (backend === "sim") {
    const sim = createSim();
    return { backend, sim, ...sharePins(async () => sim) };
  }
  const open = async (): Promise<Backend> => {
    if (backend) return REAL_BACKENDS[backend](settings);
    throw new PikaError("gpio_absent", "This computer has no GPIO pins.", {
      hint: 'Under [gpio], set backend = "pigpiod" to use a remote Pi\'s pins, or backend = "sim" to pretend.',
    });
  };
  return { backend, ...sharePins(open) };
}

/** Adds what all back ends have in common: one owner a pin, and a pin's work done in order. */
export function sharePins(open: () => Promise<Backend>): Pick<Gpio, "input" | "output"> {
  const holders = new Map<number, string>();
  let backend: Promise<Backend> | undefined;

  async function claim<Line extends Input | Output>(
    pin: Pin,
    owner: string,
    request: (backend: Backend, bcm: number) => Promise<Line>,
  ) {
    const bcm = bcmOf(pin);
    const rival = holders.get(bcm);
    if (rival) throw pinClaimedTwice(bcm, rival, owner);
    holders.set(bcm, owner);
    backend ??= open();
    const line = await backend
      .then((opened) => request(opened, bcm))
      .catch((error: unknown) => {
        holders.delete(bcm);
        throw error;
      });
    let released: Promise<void> | undefined;
    const inTurn = oneAtATime();
    function use<Result>(work: (line: Line) => Promise<Result>): Promise<Result> {
      if (released) return Promise.reject(new PikaError("gpio_released", `${describePin(bcm)} was released.`));
      return inTurn(() => work(line));
    }
    // A pin whose hardware has gone can't be tidied, and must still be free for the next claim.
    const release = (): Promise<void> =>
      (released ??= use(() => line.release())
        .catch(() => {})
        .then(() => void holders.delete(bcm)));
    return { use, release };
  }

  return {
    async input(pin, options) {
      const { use, release } = await claim(pin, options.owner, (opened, bcm) => opened.input(bcm, options));
      return { read: () => use((line) => line.read()), release };
    },
    async output(pin, { owner, activeLow = false }) {
      const { use, release } = await claim(pin, owner, (opened, bcm) => opened.output(bcm, { owner, activeLow }));
      return {
        async write(level) {
          if (!(level >= 0 && level <= 1)) throw new RangeError(`A pin's level is from 0 to 1, not ${level}.`);
          await use((line) => line.write(level));
        },
        release,
      };
    },
  };
}

export function pinClaimedTwice(bcm: number, first: string, second: string): PikaError {
  return new PikaError("gpio_claimed_twice", `${describePin(bcm)} is claimed by both ${first} and ${second}.`, {
    hint: "Give one of them another pin in the settings.",
  });
}
