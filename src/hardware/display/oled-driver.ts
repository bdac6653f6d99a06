import type { Driver, Link } from "../../../machines/link.ts";
import type { Status } from "../../../machines/status.ts";
import { pause, untilAborted } from "../../base/waiting.ts";
import type { Frame } from "../../screen/frame.ts";
import { watchScreen } from "../../screen/render.ts";
import type { HardwareSettings } from "../settings.ts";
import { type OpenBus, openI2cBus } from "./i2c.ts";
import { heightOf, type Oled, openOled } from "./oled.ts";

const DIMMED_SHARE = 0.05;

interface Options {
  openBus?: OpenBus;
  /** How often a panel is asked whether it is still there, or has arrived. */
  checkEveryMs?: number;
}

/** Draws the newest picture each time the bus is free, so a slow bus skips pictures and never lags. */
async function paint(oled: Oled, link: Link, settings: HardwareSettings, checkEveryMs: number): Promise<void> {
  const { contrast } = settings.display;
  const finished = new AbortController();
  const signal = AbortSignal.any([link.signal, finished.signal]);
  let wanted: { frame: Frame; screen: Status["screen"] } | undefined;
  let checkDue = false;
  let work = Promise.withResolvers<void>();

  const checker = setInterval(() => {
    checkDue = true;
    work.resolve();
  }, checkEveryMs);
  signal.addEventListener("abort", () => work.resolve());
  watchScreen({ ...link, signal }, { height: heightOf(settings.display), settings }, (frame, { screen }) => {
    wanted = { frame, screen };
    work.resolve();
  });
  try {
    while (!signal.aborted) {
      work = Promise.withResolvers();
      if (checkDue) await oled.check();
      checkDue = false;
      if (wanted?.screen === "asleep") await oled.turnOff();
      else if (wanted)
        await oled.show(wanted.frame, wanted.screen === "awake" ? contrast : Math.ceil(contrast * DIMMED_SHARE));
      await work.promise;
    }
  } finally {
    clearInterval(checker);
    finished.abort();
    // A picture left on a halted Pi would burn in.
    await oled.turnOff().catch(() => {});
    await oled.close();
  }
}

export function oledDriver(
  settings: HardwareSettings,
  { openBus = openI2cBus, checkEveryMs = 5000 }: Options = {},
): Driver {
  const { display } = settings;
  return async (link) => {
    if (display.use === "none") {
      link.ready();
      return untilAborted(link.signal);
    }
    let announced = false;
    while (!link.signal.aborted) {
      const oled = await openOled(display, openBus).catch((error: unknown) => {
        if (display.use === "required") throw error;
      });
      if (!announced) link.ready();
      announced = true;
      if (oled) return paint(oled, link, settings, checkEveryMs);
      // Having no display is no trouble, so the chart will not retry: keep looking for one here.
      await pause(checkEveryMs, link.signal);
    }
  };
}
