import { type Font, remembered } from "./font.ts";
import type { Bitmap } from "./frame.ts";
import { bitmapOf } from "./sheet.ts";

type Point = readonly [x: number, y: number];

/** Part of an ellipse. Degrees run clockwise from three o'clock. */
function arc(x: number, y: number, across: number, down: number, from = 0, to = 360): Point[] {
  return Array.from({ length: 25 }, (_, step) => {
    const angle = ((from + ((to - from) * step) / 24) * Math.PI) / 180;
    return [x + across * Math.cos(angle), y + down * Math.sin(angle)];
  });
}

const SIX: Point[] = [...arc(0.8, 0.62, 0.8, 0.62, 270, 180), ...arc(0.5, 0.7, 0.5, 0.3, 180, -180)];

/** The path of a round pen through a box of 1 by 1, so that one drawing serves every size. */
// biome-ignore format: a digit a line
const PATHS: Record<string, Point[]> = {
  0: [...arc(0.5, 0.32, 0.5, 0.32, 180, 360), ...arc(0.5, 0.68, 0.5, 0.32, 0, 180), [0, 0.32]],
  1: [[0.15, 0.2], [0.6, 0], [0.6, 1]],
  2: [...arc(0.5, 0.27, 0.5, 0.27, 190, 395), [0, 1], [1, 1]],
  3: [...arc(0.48, 0.235, 0.46, 0.235, 205, 460), ...arc(0.48, 0.735, 0.52, 0.265, 260, 515)],
  4: [[0.4, 0], [0, 0.72], [1, 0.72], [0.8, 0.72], [0.8, 0.4], [0.8, 1]],
  5: [[0.9, 0], [0.15, 0], ...arc(0.46, 0.69, 0.54, 0.31, 225, 505)],
  6: SIX,
  7: [[0, 0], [1, 0], [0.3, 1]],
  8: [...arc(0.5, 0.23, 0.43, 0.23, 90, 450), ...arc(0.5, 0.73, 0.5, 0.27, 270, 630)],
  9: SIX.map(([x, y]) => [1 - x, 1 - y]),
};

/** Lights each pixel whose middle is within half a pen of the line. */
function stroke({ width, pixels }: Bitmap, [fromX, fromY]: Point, [toX, toY]: Point, pen: number): void {
  const [dx, dy, reach] = [toX - fromX, toY - fromY, pen / 2];
  for (let y = Math.ceil(Math.min(fromY, toY) - reach); y < Math.max(fromY, toY) + reach; y++) {
    for (let x = Math.ceil(Math.min(fromX, toX) - reach); x < Math.max(fromX, toX) + reach; x++) {
      const along = Math.min(1, Math.max(0, ((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy || 1)));
      if (x >= 0 && x < width && Math.hypot(x - fromX - along * dx, y - fromY - along * dy) < reach)
        pixels[y * width + x] = 1;
    }
  }
}

/** Digits of equal width, the colon and the space. */
function numerals(width: number, height: number, pen: number): Font {
  const glyph = remembered((character) => {
    const inset = (pen - 1) / 2;
    const path = PATHS[character]?.map(([x, y]): Point => [inset + x * (width - pen), inset + y * (height - pen)]);
    if (character === " ") return bitmapOf(pen * 2, 0, () => false);
    if (!path) {
      const dots = [Math.round(height * 0.25), Math.round(height * 0.75) - pen];
      return bitmapOf(pen, height, (_, y) => dots.some((top) => y >= top && y < top + pen));
    }
    const digit = bitmapOf(width, height, () => false);
    for (const [i, from] of path.entries()) stroke(digit, from, path[i + 1] ?? from, pen);
    return digit;
  });
  return { height, headroom: 0, lineHeight: height + 2, spacing: 2, glyph };
}

export const TALL_NUMERALS = numerals(14, 23, 3);
export const SHORT_NUMERALS = numerals(10, 16, 2);
