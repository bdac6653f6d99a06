import sheet from "../../assets/logo.txt" with { type: "text" };
import type { Bitmap, Frame } from "./frame.ts";
import { readSheet } from "./sheet.ts";
import type { Box } from "./text.ts";

export type Face = "calm" | "blink" | "happy" | "listening" | "thinking" | "talking" | "puzzled" | "sorry" | "calling";

const PICTURES = readSheet(sheet);

export function picture(name: Face | "body" | "small" | "flower" | "name"): Bitmap {
  const found = PICTURES.get(name);
  if (!found) throw new Error(`assets/logo.txt has no picture ${name}`);
  return found;
}

export const PIKA = picture("body");

export function drawPika(frame: Frame, face: Face, x: number, y: number): void {
  frame.draw(PIKA, x, y);
  frame.draw(picture(face), x + 9, y + 11, false);
}

export function drawDots(frame: Frame, { x, y, width }: Box): void {
  for (let dot = 0; dot < width; dot += 2) frame.set(x + dot, y);
}

function drawRoundedBox(frame: Frame, { x, y, width }: Box, height: number): void {
  for (const top of [y, y + height - 1]) frame.fill(x + 2, top, width - 4, 1);
  for (const left of [x, x + width - 1]) frame.fill(left, y + 2, 1, height - 4);
  for (const left of [x + 1, x + width - 2]) for (const top of [y + 1, y + height - 2]) frame.set(left, top);
}

/** A speech bubble whose tail points left at `tailY`. */
export function drawBubble(frame: Frame, box: Box, height: number, tailY: number): void {
  drawRoundedBox(frame, box, height);
  frame.fill(box.x, tailY - 3, 1, 3, false);
  frame.fill(box.x - 4, tailY, 4, 1);
  for (let step = 1; step < 4; step++) frame.set(box.x - 4 + step, tailY - step);
}

export function drawProgress(frame: Frame, box: Box, share: number): void {
  drawRoundedBox(frame, box, 7);
  frame.fill(box.x + 2, box.y + 2, Math.round((box.width - 4) * Math.min(1, Math.max(0, share))), 3);
}

/** A peak with a cap of snow, standing on `ground`. It hides what is behind it. */
export function drawMountain(frame: Frame, peakX: number, ground: number, height: number): void {
  const snow = Math.round(height * 0.4);
  for (let depth = 0; depth < height; depth++) {
    for (let dx = -depth; dx <= depth; dx++) {
      const snowLine = snow - Math.abs((Math.abs(dx) % 4) - 2);
      frame.set(peakX + dx, ground - height + depth, Math.abs(dx) === depth || depth <= snowLine);
    }
  }
}
