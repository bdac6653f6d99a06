import type { Status } from "../../machines/status.ts";
import { BRAILLE, frameAsText, HALF_BLOCKS } from "../hardware/display/terminal.ts";
import type { Rgb } from "../home/colors.ts";
import type { Frame } from "../screen/frame.ts";
import type { Lamp } from "./lamps.ts";
import { printable } from "./log.ts";
import type { Size } from "./terminal.ts";

/** All that the simulator shows. */
export interface Scene {
  frame: Frame;
  status: Status;
  lamps: Lamp[];
  transcript: string[];
  typed: string;
  /** Whether the terminal reports the release of a key. */
  releases: boolean;
  color: boolean;
}

/** For the devices, the transcript and the line being typed. */
const FEWEST_ROWS_BELOW = 5;
const KEYS_WIDTH = 14;
const DIM = "2";
const BOLD = "1";
const PANEL = { awake: "38;5;195;48;5;16", dimmed: "38;5;66;48;5;16", asleep: "48;5;16" };

type Paint = (style: string, text: string) => string;

const inCube = (rgb: Rgb): string => `38;5;${16 + rgb.reduce((sum, part) => sum * 6 + Math.round(part / 51), 0)}`;

/** A wide character that lies across the edge survives a slice, and needs a second. */
function cut(line: string, columns: number): string {
  const sliced = Bun.sliceAnsi(line, 0, columns);
  return Bun.stringWidth(sliced) > columns ? Bun.sliceAnsi(line, 0, columns - 1) : sliced;
}

function keysOf({ releases }: Scene): [key: string, does: string][] {
  return [
    ["Space", releases ? "hold to talk" : "talk, stop"],
    ["Type, Enter", "send as text"],
    ["Tab", "play a sample"],
    ["Ctrl-C", "quit"],
  ];
}

function rule(left: string, label: string, right: string, width: number, paint: Paint): string {
  const text = label && ` ${Bun.sliceAnsi(printable(label), 0, width - 4, "…")} `;
  return paint(DIM, `${left}─`) + text + paint(DIM, "─".repeat(Math.max(0, width - 1 - Bun.stringWidth(text))) + right);
}

/** The OLED as large as it fits, or only its title where it doesn't. */
function panelLines({ frame, status }: Scene, { columns, rows }: Size, paint: Paint): string[] {
  const title = `Pika · ${status.state}`;
  const { console: address, pairing } = status.banners;
  const footer = pairing ? `${pairing.title} ${pairing.text}` : address ? `Console: ${address.text}` : "";
  const cells = [HALF_BLOCKS, BRAILLE].find(
    ({ across, down }) => frame.width / across + 2 <= columns && frame.height / down + 2 + FEWEST_ROWS_BELOW <= rows,
  );
  if (!cells) return [title, printable(footer), paint(DIM, "Enlarge the window to see the OLED.")];
  const width = frame.width / cells.across;
  const side = paint(DIM, "│");
  return [
    rule("╭", title, "╮", width, paint),
    ...frameAsText(frame, cells).map((line) => side + paint(PANEL[status.screen], line) + side),
    rule("╰", footer, "╯", width, paint),
  ];
}

/** Fills lines with whole items. */
function flow(items: string[], columns: number): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const longer = `${lines.at(-1)}  ${item}`;
    if (lines.length > 0 && Bun.stringWidth(longer) <= columns) lines[lines.length - 1] = longer;
    else lines.push(item);
  }
  return lines;
}

/** Where not all fit, the lamps that changed last are shown, in their usual order. */
function lampLines(lamps: Lamp[], { columns, rows }: Size, paint: Paint): string[] {
  const shortest = 5;
  const shown = [...lamps.entries()]
    .sort(([, a], [, b]) => b.changed - a.changed)
    .slice(0, (columns * rows) / shortest);
  const items = shown.map(([place, { name, on, detail, color }]) => {
    const label = printable(`${name} ${detail}`.trim());
    const mark = on === undefined ? "?" : on === null ? "·" : "○";
    return { place, text: on ? `${paint(inCube(color), "●")} ${label}` : paint(DIM, `${mark} ${label}`) };
  });
  for (; ; items.pop()) {
    const texts = items.toSorted((a, b) => a.place - b.place).map(({ text }) => text);
    if (items.length < lamps.length) texts.push(paint(DIM, `+${lamps.length - items.length} more`));
    const lines = flow(texts, columns);
    if (lines.length <= rows || items.length === 0) return lines;
  }
}

/** Exactly `size.rows` lines, none wider than the terminal. The last is the one being typed. */
export function viewOf(scene: Scene, size: Size): string[] {
  const { columns, rows } = size;
  const paint: Paint = (style, text) => (scene.color ? `\x1b[${style}m${text}\x1b[0m` : text);
  const lines = panelLines(scene, size, paint);
  const keys = keysOf(scene);
  if (lines.length > keys.length * 2 && Bun.stringWidth(lines[0] ?? "") + KEYS_WIDTH <= columns) {
    const step = lines.length > keys.length * 3 ? 3 : 2;
    for (const [index, [key, does]] of keys.entries()) {
      lines[1 + index * step] += ` ${paint(BOLD, key)}`;
      lines[2 + index * step] += ` ${paint(DIM, does)}`;
    }
  } else {
    const items = keys.map(([key, does]) => `${paint(BOLD, key)}: ${paint(DIM, does)}`);
    lines.push(...flow(items, columns));
  }

  lines.push(...lampLines(scene.lamps, { columns, rows: Math.max(1, (rows - lines.length - 1) >> 1) }, paint));
  const room = Math.max(0, rows - lines.length - 1);
  const transcript = scene.transcript
    .slice(-room || scene.transcript.length)
    .flatMap((entry) => Bun.wrapAnsi(printable(entry), columns, { hard: true }).split("\n"));
  lines.push(...transcript.slice(Math.max(0, transcript.length - room)));

  const typed = printable(scene.typed);
  const prompt = `> ${Bun.sliceAnsi(typed, Math.max(0, Bun.stringWidth(typed) - columns + 3))}`;
  const above = Array.from({ length: rows - 1 }, (_, row) => lines[row] ?? "");
  return [...above, prompt].map((line) => cut(line, columns));
}
