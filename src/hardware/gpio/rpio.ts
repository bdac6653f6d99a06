import rpio from "rpio";
import { messageOf, PikaError } from "../../base/errors.ts";
import { attach, mapGpiomem, type Registers } from "../bindings/rpio.ts";
import { boardModel } from "../board.ts";
import { isDenied, missingGroup } from "../permission.ts";
import type { Backend } from "./backend.ts";
import { debounce } from "./debounce.ts";
import { describePin } from "./pins.ts";

/** Levels are sampled, because rpio's own `poll` arms edge detectors behind the kernel's back, which can hang a Pi. */
const SAMPLE_MS = 5;
const USE_GPIOCHIP = 'Under [gpio], set backend = "gpiochip", which works on every Raspberry Pi.';

export interface RpioBoard {
  model(): string | undefined;
  registers(): Registers;
}

function start(board: RpioBoard): void {
  const model = board.model() ?? "";
  if (!model.startsWith("Raspberry Pi")) {
    throw new PikaError("gpio_absent", "The rpio back end works only on a Raspberry Pi.", {
      hint: 'Under [gpio], set backend = "pigpiod" for a remote Pi, or "sim" to pretend.',
    });
  }
  if (/^Raspberry Pi (Compute Module )?5/.test(model)) {
    throw new PikaError("gpio_unsupported", "The rpio back end can't drive a Raspberry Pi 5.", { hint: USE_GPIOCHIP });
  }
  try {
    attach(board.registers());
  } catch (cause) {
    if (isDenied(cause)) throw missingGroup("gpio", "/dev/gpiomem", cause);
    throw new PikaError("gpio_absent", "The rpio back end can't open /dev/gpiomem.", { hint: USE_GPIOCHIP, cause });
  }
  // rpio assigns to these without declaring them, which throws in the executable's strict mode.
  Object.assign(globalThis, { m: undefined, errstr: undefined });
  // On a board that it does not know, rpio only warns, and then pretends.
  const refuseMock = (warning: string): never => {
    throw new PikaError("gpio_unsupported", "The rpio back end does not know this board.", {
      hint: USE_GPIOCHIP,
      cause: warning,
    });
  };
  rpio.on("warn", refuseMock);
  try {
    rpio.init({ gpiomem: true, mapping: "gpio", mock: false, close_on_exit: false });
  } finally {
    rpio.off("warn", refuseMock);
  }
}

export function createRpio(board: RpioBoard = { model: boardModel, registers: mapGpiomem }): Backend {
  let started = false;
  function open(bcm: number, mode: number, pullOrLevel: number): void {
    if (!started) start(board);
    started = true;
    try {
      rpio.open(bcm, mode, pullOrLevel);
    } catch (cause) {
      throw new PikaError("gpio_failed", `rpio can't use ${describePin(bcm)}.`, {
        hint: `It said "${messageOf(cause)}". Choose another pin.`,
        cause,
      });
    }
  }

  return {
    async input(bcm, { pull, activeLow, debounceMs, onChange }) {
      open(bcm, rpio.INPUT, { up: rpio.PULL_UP, down: rpio.PULL_DOWN, none: rpio.PULL_OFF }[pull]);
      // The pull needs a moment to charge the wire.
      await Bun.sleep(1);
      const isActive = (): boolean => (rpio.read(bcm) === 1) !== activeLow;
      const edges = debounce(isActive(), debounceMs, onChange);
      const sampler = setInterval(() => edges.feed(isActive()), SAMPLE_MS);
      return {
        read: async () => isActive(),
        async release() {
          clearInterval(sampler);
          edges.stop();
          rpio.close(bcm);
        },
      };
    },

    async output(bcm, { activeLow }) {
      const off = Number(activeLow);
      open(bcm, rpio.OUTPUT, off);
      return {
        async write(level) {
          if (level > 0 && level < 1) {
            throw new PikaError("gpio_unsupported", "The rpio back end can't dim.", {
              hint: `Its PWM needs root. ${USE_GPIOCHIP}`,
            });
          }
          rpio.write(bcm, level ^ off);
        },
        async release() {
          rpio.write(bcm, off);
          rpio.close(bcm, rpio.PIN_PRESERVE);
        },
      };
    },
  };
}
