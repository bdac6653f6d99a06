import { pause } from "../base/waiting.ts";
import { BUTTON, buttonWiring } from "../hardware/button.ts";
import { describePin } from "../hardware/gpio/pins.ts";
import { STATUS_LED } from "../hardware/indicator.ts";
import { optionalBcm } from "../hardware/settings.ts";
import type { Check, Examination } from "./examination.ts";
import { failed, ok, skipped, type Verdict, warning } from "./finding.ts";

const PRESS_WITHIN_MS = 10_000;
const LIGHT_FOR_MS = 1000;
const SIMULATED = skipped(
  "The pins are simulated.",
  'For real ones, run this on the Pi, or set backend = "pigpiod" under [gpio].',
);

function asTheAppHoldsIt({ app, gpio }: Examination, driver: "button" | "indicator", bcm: number): Verdict {
  const trouble = app?.status().troubles[driver];
  return trouble
    ? failed(trouble.message, trouble.hint)
    : ok(`Pika holds ${describePin(bcm)} through ${gpio.backend}.`);
}

export const checkButton: Check = async (examination) => {
  const { settings, gpio, app, prompt, signal } = examination;
  const bcm = optionalBcm(settings.gpio.button);
  if (bcm === undefined) return skipped("There is no button.");
  if (gpio.sim) return SIMULATED;
  if (app) return asTheAppHoldsIt(examination, "button", bcm);

  const pin = describePin(bcm);
  const wiring = buttonWiring(settings.gpio);
  const wires = `The button goes between ${pin} and ${wiring.activeLow ? "ground (pin 39)" : "3.3 V (pin 17)"}.`;
  const over = new AbortController();
  let outcome = warning(`No press came on ${pin}.`, wires);
  function end(verdict: Verdict): void {
    outcome = verdict;
    over.abort();
  }
  const input = await gpio.input(bcm, {
    ...wiring,
    onChange: (pressed) => pressed && end(ok(`A press came on ${pin}.`)),
    onLost: (error) => end(failed(error.message)),
  });
  try {
    if (await input.read()) {
      const hint = `${wires} On a button with four legs, use two at opposite corners. For one that opens when pressed, turn [gpio] button_active_low round.`;
      return failed(`${pin} reads as pressed all the time.`, hint);
    }
    if (!prompt) return ok(`${pin} is free and reads as released, through ${gpio.backend}.`);
    prompt(`Press ${BUTTON} within ${PRESS_WITHIN_MS / 1000} seconds.`);
    await pause(PRESS_WITHIN_MS, AbortSignal.any([signal, over.signal]));
    return outcome;
  } finally {
    await input.release();
  }
};

export const checkLed: Check = async (examination) => {
  const { settings, gpio, app, signal } = examination;
  const bcm = optionalBcm(settings.gpio.led);
  if (bcm === undefined) return skipped("There is no status LED.");
  if (gpio.sim) return SIMULATED;
  if (app) return asTheAppHoldsIt(examination, "indicator", bcm);

  const led = await gpio.output(bcm, { owner: STATUS_LED, activeLow: settings.gpio.led_active_low });
  try {
    await led.write(1);
    await pause(LIGHT_FOR_MS, signal);
  } finally {
    await led.release();
  }
  return ok(`${describePin(bcm)} was on for a second.`, "If the LED stayed dark, turn it round.");
};
