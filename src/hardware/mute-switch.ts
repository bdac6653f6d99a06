import type { Driver } from "../../machines/link.ts";
import { untilAborted } from "../base/waiting.ts";
import type { Gpio } from "./gpio/gpio.ts";
import { type HardwareSettings, optionalBcm } from "./settings.ts";

export const MUTE_SWITCH = "the mute switch";

/** A switch that joins its pin to ground mutes. So does one that can't be read. */
export function muteSwitchDriver(gpio: Gpio, settings: Pick<HardwareSettings, "gpio">): Driver {
  return async (link) => {
    let isMuted = false;
    link.watch(({ microphoneMuted }) => {
      isMuted = microphoneMuted === "switch";
    });
    function onChange(muted: boolean): void {
      if (muted !== isMuted) link.send({ type: "microphone.muted", by: "switch", muted });
    }
    const pin = optionalBcm(settings.gpio.mute_switch);
    if (pin === undefined) {
      onChange(false);
      return untilAborted(link.signal);
    }
    const lost = Promise.withResolvers<never>();
    const wiring = { owner: MUTE_SWITCH, pull: "up", activeLow: true, debounceMs: settings.gpio.debounce_ms } as const;
    try {
      await using held = new AsyncDisposableStack();
      const input = await gpio.input(pin, { ...wiring, onChange, onLost: lost.reject });
      held.defer(() => input.release());
      lost.promise.catch(() => {});
      onChange(await input.read());
      link.ready();
      await Promise.race([untilAborted(link.signal), lost.promise]);
    } catch (error) {
      onChange(true);
      throw error;
    }
  };
}
