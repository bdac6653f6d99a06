import { createListeners } from "../../base/listeners.ts";
import type { Backend, InputOptions } from "./backend.ts";
import { debounce } from "./debounce.ts";

interface SimButton {
  pin: number;
  name: string;
  pressed: boolean;
}

interface SimLed {
  pin: number;
  name: string;
  /** From 0 to 1. */
  level: number;
}

/** What a terminal sees of the simulated pins: each input is a button for a key, and each output a named LED. */
export interface SimBoard {
  buttons(): SimButton[];
  leds(): SimLed[];
  press(pin: number, pressed: boolean): void;
  /** Tells of every change to the buttons or LEDs. Returns the way to stop. */
  subscribe(listener: () => void): () => void;
}

export interface SimBackend extends Backend, SimBoard {
  /** The pin's voltage as a share of 3.3 V, averaged over PWM. */
  measure(pin: number): number;
  /** Holds the pin high or low from outside, as a wire would. */
  drive(pin: number, high: boolean): void;
}

export function createSim(): SimBackend {
  const voltages = new Map<number, number>();
  const inputs = new Map<number, InputOptions & { edges: ReturnType<typeof debounce> }>();
  const leds = new Map<number, SimLed>();
  const { add: subscribe, tell: changed } = createListeners<void>();

  const measure = (pin: number): number => voltages.get(pin) ?? 0;
  const isActive = (pin: number, activeLow: boolean): boolean => (measure(pin) === 1) !== activeLow;

  function drive(pin: number, high: boolean): void {
    voltages.set(pin, Number(high));
    const input = inputs.get(pin);
    input?.edges.feed(isActive(pin, input.activeLow));
    changed();
  }

  return {
    measure,
    drive,
    buttons: () =>
      [...inputs].map(([pin, { owner, activeLow }]) => ({ pin, name: owner, pressed: isActive(pin, activeLow) })),
    leds: () => [...leds.values()],
    press(pin, pressed) {
      const input = inputs.get(pin);
      if (input) drive(pin, pressed !== input.activeLow);
    },
    subscribe,

    async input(pin, options) {
      const { pull, activeLow, debounceMs, onChange } = options;
      // With no pull, the owner's own resistor is taken to hold the button released.
      voltages.set(pin, Number(pull === "none" ? activeLow : pull === "up"));
      const edges = debounce(isActive(pin, activeLow), debounceMs, onChange);
      inputs.set(pin, { ...options, edges });
      changed();
      return {
        read: async () => isActive(pin, activeLow),
        async release() {
          edges.stop();
          inputs.delete(pin);
          changed();
        },
      };
    },

    async output(pin, { owner, activeLow }) {
      const write = async (level: number): Promise<void> => {
        voltages.set(pin, activeLow ? 1 - level : level);
        leds.set(pin, { pin, name: owner, level });
        changed();
      };
      await write(0);
      return {
        write,
        async release() {
          voltages.set(pin, Number(activeLow));
          leds.delete(pin);
          changed();
        },
      };
    },
  };
}
