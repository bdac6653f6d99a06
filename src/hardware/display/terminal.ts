import type { Driver } from "../../../machines/link.ts";
import { untilAborted } from "../../base/waiting.ts";
import type { Frame } from "../../screen/frame.ts";
import { watchScreen } from "../../screen/render.ts";
import type { HardwareSettings } from "../settings.ts";
import { heightOf } from "./oled.ts";

/** A way to draw pixels with characters. Both keep them about square. */
export interface Cells {
  across: number;
  down: number;
  character(frame: Frame, x: number, y: number): string;
}

const BRAILLE_BLANK = 0x2800;
/** The bit of each dot, row by row. */
const BRAILLE_DOTS = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];

export const HALF_BLOCKS: Cells = {
  across: 1,
  down: 2,
  character: (frame, x, y) => " ▀▄█".charAt(Number(frame.get(x, y)) + 2 * Number(frame.get(x, y + 1))),
};

export const BRAILLE: Cells = {
  across: 2,
  down: 4,
  character(frame, x, y) {
    const dots = BRAILLE_DOTS.reduce((sum, bit, i) => (frame.get(x + (i & 1), y + (i >> 1)) ? sum + bit : sum), 0);
    // Some fonts draw the blank pattern as eight rings.
    return dots ? String.fromCharCode(BRAILLE_BLANK + dots) : " ";
  },
};

export function frameAsText(frame: Frame, cells: Cells): string[] {
  const lines: string[] = [];
  for (let y = 0; y < frame.height; y += cells.down) {
    let line = "";
    for (let x = 0; x < frame.width; x += cells.across) line += cells.character(frame, x, y);
    lines.push(line);
  }
  return lines;
}

/** Stands in for the OLED, with the size that the settings give it. */
export function terminalDisplay(settings: () => HardwareSettings, show: (frame: Frame) => void): Driver {
  return (link) => {
    watchScreen(link, { height: heightOf(settings().display), settings }, show);
    link.ready();
    return untilAborted(link.signal);
  };
}
