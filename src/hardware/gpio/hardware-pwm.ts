import { access, constants, readdir, realpath, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { codeOf, messageOf, PikaError } from "../../base/errors.ts";
import { isDenied, missingGroup } from "../permission.ts";
import type { Output } from "./backend.ts";
import { describePin } from "./pins.ts";

const PERIOD_NS = 1_000_000;
const UDEV_TRIES = 40;
const UDEV_PAUSE_MS = 25;

/** Told apart by address: a chip's number changes between kernels, and the Pi 5 has a second one for its fan. */
const CONTROLLERS: { device: string; channels: Record<number, number> }[] = [
  { device: "1f00098000.pwm", channels: { 12: 0, 13: 1, 18: 2, 19: 3 } },
  { device: "20c000.pwm", channels: { 12: 0, 13: 1, 18: 0, 19: 1 } },
];

async function findChannel(bcm: number, folder: string): Promise<{ chip: string; channel: number }> {
  for (const name of await readdir(folder).catch(() => [])) {
    const chip = join(folder, name);
    const device = await realpath(join(chip, "device")).catch(() => "");
    const channel = CONTROLLERS.find((controller) => device.endsWith(controller.device))?.channels[bcm];
    if (channel !== undefined) return { chip, channel };
  }
  throw new PikaError("gpio_no_pwm", `Hardware PWM is off for ${describePin(bcm)}.`, {
    hint: 'For GPIO 12 and 13, add "dtoverlay=pwm-2chan,pin=12,func=4,pin2=13,func2=4" to config.txt and reboot. Or take the pin out of [gpio] hardware_pwm.',
  });
}

/** A new channel belongs to root until udev has given it to the gpio group. */
async function untilWritable(path: string): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      return await access(path, constants.W_OK);
    } catch (error) {
      if (tries === UDEV_TRIES) throw error;
      await Bun.sleep(UDEV_PAUSE_MS);
    }
  }
}

/** A flicker-free output through the kernel's PWM files, for a pin that an overlay has given to the PWM block. */
export async function openHardwarePwm(bcm: number, activeLow: boolean, folder = "/sys/class/pwm"): Promise<Output> {
  if (activeLow) {
    throw new PikaError("gpio_unsupported", `Hardware PWM can't keep active-low ${describePin(bcm)} off.`, {
      hint: "An idle PWM pin is low, so the load would be on from boot. Use a pin that is not in [gpio] hardware_pwm.",
    });
  }
  const { chip, channel } = await findChannel(bcm, folder);
  const file = (name: string): string => join(chip, `pwm${channel}`, name);
  const explain = (cause: unknown): never => {
    if (isDenied(cause)) throw missingGroup("gpio", "hardware PWM", cause);
    throw new PikaError("gpio_failed", `Hardware PWM on ${describePin(bcm)} does not work.`, {
      hint: `The kernel said "${messageOf(cause)}". The headphone jack uses the same channels: set dtparam=audio=off.`,
      cause,
    });
  };
  const set = (name: string, value: number): Promise<void> => writeFile(file(name), String(value)).catch(explain);

  // EBUSY is a channel that is still exported from an earlier run.
  await writeFile(join(chip, "export"), String(channel)).catch((error) => codeOf(error) === "EBUSY" || explain(error));
  await untilWritable(file("enable")).catch(explain);
  // An old duty may be longer than the new period; a fresh channel has no period yet, and refuses any duty.
  await set("duty_cycle", 0).catch(() => {});
  await set("period", PERIOD_NS);
  await set("enable", 1);
  return {
    write: (level) => set("duty_cycle", Math.round(level * PERIOD_NS)),
    async release() {
      await set("duty_cycle", 0);
      await set("enable", 0);
      await writeFile(join(chip, "unexport"), String(channel));
    },
  };
}
