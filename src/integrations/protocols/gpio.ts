import { z } from "zod";
import { unlessAborted } from "../../base/abortable.ts";
import type { Output } from "../../hardware/gpio/gpio.ts";
import { pinSchema } from "../../hardware/settings.ts";
import type { DeviceState } from "../../home/device.ts";
import { keepConnected } from "../connection.ts";
import { defineProtocol, deviceSettings, SWITCHED_KINDS, switchedWith } from "../protocol.ts";
import { pinSensor, pulsedDoor } from "./gpio-inputs.ts";

const levelOf = (state: DeviceState | undefined): number => (state?.on ? (state.percent ?? 100) / 100 : 0);

const forDoor = (description: string) => ({ description, forKinds: ["cover"] });

/** On the Pi's pins: a relay, with `pwm` an LED or a fan, a sensor, or a door's opener and its contact. */
export const gpio = defineProtocol({
  kinds: [...SWITCHED_KINDS, "cover", "sensor"],
  schema: deviceSettings(z.literal("gpio"), {
    pin: pinSchema.describe('A GPIO number such as 17, or a header position such as "pin 11"'),
    active_low: z.boolean().default(false).describe("Whether a low pin means on, as on most relay boards"),
    pwm: z
      .boolean()
      .default(false)
      .meta({ description: "Whether it can be dimmed by PWM; never for a relay", forKinds: SWITCHED_KINDS }),
    contact_pin: pinSchema.optional().meta(forDoor("The pin of the contact that tells when a door is closed")),
    contact_closed: z.enum(["low", "high"]).default("low").meta(forDoor("That pin's level while the door is closed")),
    pulse_seconds: z
      .number()
      .min(0.05)
      .max(3)
      .default(0.5)
      .meta(forDoor("How long the relay presses the opener's button")),
    travel_seconds: z
      .number()
      .min(0.1)
      .max(300)
      .default(25)
      .meta(forDoor("The longest that the door takes to open or close")),
    pull: z
      .enum(["up", "down", "none"])
      .default("up")
      .meta({ description: "The pull on a sensor's or a contact's pin", forKinds: ["cover", "sensor"] }),
  })
    .refine(({ kind, contact_pin }) => (kind === "cover") === (contact_pin !== undefined), {
      path: ["contact_pin"],
      error: 'goes with kind = "cover", which needs it: without a contact, Pika can\'t tell what a pulse would do',
    })
    .refine((device) => device.kind !== "cover" || device.class, {
      path: ["class"],
      error: "is missing; say what it is, such as garage or gate, which open only after a yes",
    }),

  capabilities: ({ pwm }) => [...switchedWith({ level: pwm }), "position", "reading"],
  limits: "Only a pin with pwm = true can be dimmed, and none has colors.",

  adapt(device, wiring) {
    const { name, pin, active_low, pwm, contact_pin } = device;
    if (contact_pin !== undefined) return pulsedDoor({ ...device, contact_pin }, wiring);
    if (device.kind === "sensor") return pinSensor(device, wiring);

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
