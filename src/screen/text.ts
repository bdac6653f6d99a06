import { drawable, type Font, SMALL } from "./font.ts";
import type { Frame } from "./frame.ts";

export interface Box {
  x: number;
  y: number;
  width: number;
}

/** Far more than fits on the screen, and a bound on the work of one frame. */
const LONGEST_TEXT = 8000;

export function widthOf(line: string, font: Font = SMALL): number {
  let width = 0;
  for (const character of line) width += font.glyph(character).width + font.spacing;
  return Math.max(0, width - font.spacing);
}

/** Draws a line of drawable text with the top of its capitals at `y`. */
export function write(frame: Frame, line: string, x: number, y: number, font: Font = SMALL): void {
  for (const character of line) {
    const glyph = font.glyph(character);
    frame.draw(glyph, x, y - font.headroom);
    x += glyph.width + font.spacing;
  }
}

export function writeLines(frame: Frame, lines: string[], box: Box, font: Font = SMALL): void {
  for (const [row, line] of lines.entries()) write(frame, line, box.x, box.y + row * font.lineHeight, font);
}

export function writeCentred(frame: Frame, lines: string[], box: Box, font: Font = SMALL): void {
  for (const [row, line] of lines.entries()) {
    write(frame, line, box.x + ((box.width - widthOf(line, font)) >> 1), box.y + row * font.lineHeight, font);
  }
}

/** The longest start of `line` that fits, and at least one character. */
function startThatFits(line: string, width: number, font: Font): string {
  let start = "";
  let used = -font.spacing;
  for (const character of line) {
    used += font.glyph(character).width + font.spacing;
    if (used > width && start) break;
    start += character;
  }
  return start;
}

/** Any text as drawable lines. Words that are added never move the words before them. */
export function wrap(text: string, width: number, font: Font = SMALL): string[] {
  const lines: string[] = [];
  let rest = drawable(text.slice(-LONGEST_TEXT));
  while (rest) {
    const most = startThatFits(rest, width, font);
    const endsWithWord = most.length === rest.length || rest[most.length] === " ";
    // A word that is longer than a line, such as a path, is best broken after its punctuation.
    const end = endsWithWord ? most.length : most.lastIndexOf(" ") + 1 || most.search(/[-/.:_][^-/.:_]*$/) + 1;
    const line = most.slice(0, end || most.length);
    lines.push(line.trimEnd());
    rest = rest.slice(line.length).trimStart();
  }
  return lines;
}

/** Any text as one drawable line, cut with an ellipsis if need be. */
export function shorten(text: string, width: number): string {
  const line = drawable(text.slice(0, LONGEST_TEXT));
  if (startThatFits(line, width, SMALL) === line) return line;
  return `${startThatFits(line, width - widthOf("…") - SMALL.spacing, SMALL).trimEnd()}…`;
}

export function chunks<Item>(items: Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}
