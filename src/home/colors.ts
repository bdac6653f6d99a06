export type Rgb = readonly [red: number, green: number, blue: number];

/** The colours that can be asked for by name, chosen to look right on LEDs. */
export const COLORS: Readonly<Record<string, Rgb>> = {
  white: [255, 255, 255],
  black: [0, 0, 0],
  red: [255, 0, 0],
  orange: [255, 120, 0],
  amber: [255, 160, 0],
  gold: [255, 200, 0],
  yellow: [255, 255, 0],
  lime: [128, 255, 0],
  green: [0, 255, 0],
  teal: [0, 128, 128],
  turquoise: [64, 224, 208],
  cyan: [0, 255, 255],
  blue: [0, 0, 255],
  indigo: [75, 0, 130],
  purple: [128, 0, 255],
  violet: [180, 80, 255],
  lavender: [190, 160, 255],
  magenta: [255, 0, 255],
  pink: [255, 105, 180],
  brown: [150, 75, 0],
};
