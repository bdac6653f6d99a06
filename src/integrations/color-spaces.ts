import { COLORS, type Rgb } from "../home/colors.ts";
import { listOf, numberOf } from "./json.ts";
import { clamp, reciprocal } from "./levels.ts";

export const rgbOf = (color: string): Rgb => COLORS[color] ?? [255, 255, 255];

export const hexOf = (rgb: Rgb): string => Buffer.from(rgb).toString("hex");

/** The first three channels of a list that a device reported. */
export function rgbIn(channels: unknown): Rgb | undefined {
  const [red, green, blue] = listOf(channels).map(numberOf);
  return red === undefined || green === undefined || blue === undefined ? undefined : [red, green, blue];
}

const mapRgb = ([red, green, blue]: Rgb, change: (channel: number) => number): Rgb => [
  change(red),
  change(green),
  change(blue),
];

const brightest = (rgb: Rgb): Rgb => mapRgb(rgb, (channel) => (channel * 255) / Math.max(...rgb, Number.EPSILON));
const distance = (a: Rgb, b: Rgb): number => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

/** How unlike two colours are, brightness aside: 0 for the same, 120 from red to orange. */
export const colorGap = (a: Rgb, b: Rgb): number => distance(brightest(a), brightest(b));

const SHADES = Object.entries(COLORS)
  .filter(([name]) => name !== "black")
  .map(([name, rgb]) => ({ name, rgb, bright: brightest(rgb) }));

/** The nearest named colour. Brightness only parts such twins as teal and cyan. */
export function colorName(rgb: Rgb | undefined): string | undefined {
  if (!rgb || Math.max(...rgb) <= 0) return undefined;
  const bright = brightest(rgb);
  const gaps = SHADES.map((shade) => distance(bright, shade.bright) + distance(rgb, shade.rgb) / 100);
  return SHADES[gaps.indexOf(Math.min(...gaps))]?.name;
}

/** Hue in degrees, saturation in percent. */
export function hueToRgb(hue: number, saturation: number): Rgb {
  return mapRgb([5, 3, 1], (offset) => {
    const sector = (offset + hue / 60) % 6;
    return 255 * (1 - (saturation / 100) * clamp(Math.min(sector, 4 - sector), 0, 1));
  });
}

export function hueOf([red, green, blue]: Rgb): { hue: number; saturation: number } {
  const most = Math.max(red, green, blue);
  const spread = most - Math.min(red, green, blue);
  if (spread === 0) return { hue: 0, saturation: 0 };
  const [start, lead] = most === red ? [360, green - blue] : most === green ? [120, blue - red] : [240, red - green];
  return { hue: Math.round(start + (60 * lead) / spread) % 360, saturation: Math.round((100 * spread) / most) };
}

/** CIE 1931 chromaticity, by the wide gamut that Zigbee bulbs use. */
export function xyToRgb(x: number, y: number): Rgb {
  const z = 1 - x - y;
  const linear: Rgb = [
    1.6565 * x - 0.3549 * y - 0.255 * z,
    -0.7072 * x + 1.6554 * y + 0.0362 * z,
    0.0517 * x - 0.1214 * y + 1.0115 * z,
  ];
  return brightest(mapRgb(linear, (channel) => Math.max(channel, 0) ** (1 / 2.2)));
}

/** A shade of white on LEDs that have only red, green and blue: a straight line in mireds, from candle to daylight. */
export function kelvinToRgb(kelvin: number): Rgb {
  const warmth = clamp((reciprocal(kelvin) - reciprocal(6500)) / (reciprocal(1900) - reciprocal(6500)), 0, 1);
  return [255, Math.round(255 - 125 * warmth), Math.round(255 - 255 * warmth)];
}
