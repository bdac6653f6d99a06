import { z } from "zod";
import { unlessAborted } from "../../base/abortable.ts";
import type { Output } from "../../hardware/gpio/gpio.ts";
import { pinSchema } from "../../hardware/settings.ts";
import type { DeviceState } from "../../home/device.ts";
import { keepConnected } from "../connection.ts";
import { defineProtocol, deviceSettings, SWITCHED_KINDS, switchedWith } from "../protocol.ts";

const levelOf = (state: DeviceState | undefined): number => (state?.on ? (state.percent ?? 100) / 100 : 0);

/** A relay, or with `pwm` an LED or a fan, on one of the Pi's pins. */
export const gpio = defineProtocol({
  kinds: SWITCHED_KINDS,
  schema: deviceSettings(z.literal("gpio"), {
    pin: pinSchema.describe('A GPIO number such as 17, or a header position such as "pin 11"'),
    active_low: z.boolean().default(false).describe("Whether a low pin switches it on, as on most relay boards"),
    pwm: z.boolean().default(false).describe("Whether it can be dimmed by PWM; never for a relay"),
  }),

  capabilities: ({ pwm }) => switchedWith({ level: pwm }),
  limits: "Only a pin with pwm = true can be dimmed, and none has colors.",

  adapt({ name, pin, active_low, pwm }, wiring) {
    const connection = keepConnected<Pick<Output, "write">>(async (up, signal) => {
      const output = await wiring.gpio.output(pin, { owner: name, activeLow: active_low });
      const failed = Promise.withResolvers<never>();
      try {
        // A pin is off when claimed. One that was on before a failure or a change of settings goes back on.
        if (wiring.known()?.on && !signal.aborted) await output.write(levelOf(wiring.known()));
        wiring.report(wiring.known() ?? { on: false, percent: pwm ? 100 : undefined });
        up({
          write(level) {
            const written = output.write(level);
            written.catch(failed.reject);
            return written;
          },
        });
        await unlessAborted(failed.promise, signal);
      } finally {
        await output.release();
      }
    });

    return {
      connection,
      read: async (signal) => void (await connection.get(signal)),
      async set(change, signal) {
        // If the write fails, claiming the pin again must not bring back the "on" that was to end.
        if (!change.on) wiring.report({ ...wiring.known(), on: false });
        const output = await connection.get(signal);
        const percent = change.percent ?? wiring.known()?.percent;
        await unlessAborted(output.write(levelOf({ on: change.on, percent })), signal).catch((error) => {
          // A remote pin may still take the write that was given up, so the old level follows it.
          if (signal.aborted) output.write(levelOf(wiring.known())).catch(() => {});
          throw error;
        });
        return undefined;
      },
    };
  },
});
