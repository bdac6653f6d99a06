import type { Driver } from "../../machines/link.ts";
import type { Status } from "../../machines/status.ts";
import { untilAborted } from "../base/waiting.ts";
import type { Gpio } from "./gpio/gpio.ts";
import type { HardwareSettings } from "./settings.ts";
import { optionalBcm } from "./settings.ts";

export const STATUS_LED = "the status LED";

/** Milliseconds on, off, on, off and so on, repeated. On and off only, so that every back end can show them. */
const BLINKS = {
  starting: [500, 500],
  working: [120, 120],
  ringing: [100, 100, 100, 500],
  trouble: [60, 2940],
  muted: [60, 200, 60, 4680],
};
type Signal = "off" | "on" | keyof typeof BLINKS;

function signalFor(status: Status): Signal {
  if (status.state === "RECORDING" || status.listening === "answer") return "on";
  if (status.state === "STARTING") return "starting";
  if (status.state !== "READY") return "working";
  if (status.ringing) return "ringing";
  // These leave Pika deaf, and it may have no screen to say so on.
  if (status.troubles.button || status.troubles.microphone || status.troubles.listener) return "trouble";
  return status.microphoneMuted ? "muted" : "off";
}

export function indicatorDriver(gpio: Gpio, settings: Pick<HardwareSettings, "gpio">): Driver {
  return async (link) => {
    const pin = optionalBcm(settings.gpio.led);
    if (pin === undefined) {
      link.ready();
      return untilAborted(link.signal);
    }
    const led = await gpio.output(pin, { owner: STATUS_LED, activeLow: settings.gpio.led_active_low });
    const failure = Promise.withResolvers<unknown>();
    let shown: Signal | undefined;
    let timer: Timer | undefined;

    function show(signal: Signal, step = 0): void {
      led.write(Number(signal !== "off" && step % 2 === 0)).catch(failure.resolve);
      if (signal === "on" || signal === "off") return;
      const steps = BLINKS[signal];
      timer = setTimeout(show, steps[step], signal, (step + 1) % steps.length);
    }
    link.watch((status) => {
      const signal = signalFor(status);
      if (signal === shown) return;
      shown = signal;
      clearTimeout(timer);
      show(signal);
    });
    link.ready();
    const error = await Promise.race([untilAborted(link.signal), failure.promise]);
    await led.release();
    clearTimeout(timer);
    if (error) throw error;
  };
}
