import { codeOf } from "../base/errors.ts";
import { pause } from "../base/waiting.ts";
import { hex } from "../hardware/display/i2c.ts";
import { heightOf, type Oled, openOled } from "../hardware/display/oled.ts";
import type { DisplaySettings } from "../hardware/settings.ts";
import { Frame, WIDTH } from "../screen/frame.ts";
import type { Check } from "./examination.ts";
import { failed, failure, ok, skipped, type Verdict, warning } from "./finding.ts";

const SHOW_FOR_MS = 2000;
/** The low bits of the status byte. The datasheets do not promise them, so they only ever give a warning. */
const CHIP_BY_STATUS: Record<number, DisplaySettings["controller"]> = { 3: "ssd1306", 6: "ssd1306", 8: "sh1106" };

/** A border, which a wrong controller or size breaks, and a square that marks the top left. */
export function testCard(height: number): Frame {
  const frame = new Frame(height);
  frame.fill(0, 0, WIDTH, height);
  frame.fill(1, 1, WIDTH - 2, height - 2, false);
  frame.fill(4, 4, 12, 12);
  return frame;
}

async function doubtController(oled: Oled, { controller }: DisplaySettings): Promise<Verdict | undefined> {
  const chip = CHIP_BY_STATUS[((await oled.readStatus()) ?? 0) & 0x0f] ?? controller;
  if (chip === controller) return undefined;
  return warning(
    `The display at ${hex(oled.address)} answers like an ${chip.toUpperCase()}.`,
    `If its picture is shifted or has noise at one edge, set controller = "${chip}" under [display].`,
  );
}

export const checkDisplay: Check = async ({ settings: { display }, mode, app, openBus, signal }) => {
  if (display.use === "none") return skipped("The display is turned off.");
  if (mode !== "appliance") return skipped("The simulator draws its screen in the terminal.");
  const trouble = app?.status().troubles.display;
  if (trouble) return failed(trouble.message, trouble.hint);

  let oled: Oled;
  try {
    oled = await openOled(display, openBus);
  } catch (error) {
    const mayBeMeant = display.use === "auto" && ["display_absent", "i2c_off"].includes(codeOf(error) ?? "");
    if (!mayBeMeant) throw error;
    const { message, hint } = failure(error);
    return warning(message, `${hint} If there is no display, set use = "none" under [display].`);
  }
  try {
    const doubt = await doubtController(oled, display);
    const found = `A display answers at ${hex(oled.address)} on I2C bus ${display.bus}`;
    if (app) return doubt ?? ok(`${found}.`);
    await oled.show(testCard(heightOf(display)), display.contrast);
    await pause(SHOW_FOR_MS, signal);
    await oled.turnOff();
    const hint =
      "If the border was broken or the square not at the top left, check [display] controller, size and rotation.";
    return doubt ?? ok(`${found}, and showed a border and a square.`, hint);
  } finally {
    await oled.close();
  }
};
