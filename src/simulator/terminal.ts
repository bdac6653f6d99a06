import { format } from "node:util";
import { type Key, keyReader } from "./keys.ts";

const CSI = "\x1b[";
/** The alternate screen, no wrapping, bracketed paste, all of the kitty keyboard protocol, and a query of it. */
const TAKE_OVER = `${CSI}?1049h${CSI}?7l${CSI}?2004h${CSI}>31u${CSI}?u`;
const GIVE_BACK = `${CSI}<u${CSI}?2004l${CSI}?7h${CSI}0m${CSI}H${CSI}J${CSI}?1049l${CSI}?25h`;
const ESCAPE_WAIT_MS = 50;

export interface Size {
  columns: number;
  rows: number;
}

export interface Terminal {
  size(): Size;
  /** Writes the lines that changed, and leaves the cursor at the end of the last. */
  draw(lines: string[]): void;
  /** Makes the next `draw` write every line. */
  forget(): void;
  close(): void;
}

export function hasTerminal(env: Record<string, string | undefined>): boolean {
  return Boolean(process.stdin.isTTY && process.stdout.isTTY) && env.TERM !== "dumb";
}

/** Takes over the terminal until `close`, or until the process ends in any way that it can notice. */
export function openTerminal(on: {
  key(key: Key): void;
  resize(): void;
  hangUp(): void;
  warning(text: string): void;
}): Terminal {
  const { stdin, stdout } = process;
  const reader = keyReader();
  let drawn: string[] = [];
  let settling: Timer | undefined;
  let open = true;

  // Whatever else writes to the terminal would scroll the picture, so warnings are handed to the caller.
  const { error, warn } = console;
  const divert = (...parts: unknown[]): void => on.warning(format(...parts));
  Object.assign(console, { error: divert, warn: divert });
  process.removeAllListeners("warning").on("warning", ({ message }) => console.warn(message));

  function read(input: string): void {
    clearTimeout(settling);
    settling = setTimeout(() => reader.settle().forEach(on.key), ESCAPE_WAIT_MS);
    reader.read(input).forEach(on.key);
  }

  function resize(): void {
    drawn = [];
    on.resize();
  }

  function close(): void {
    if (!open) return;
    open = false;
    Object.assign(console, { error, warn });
    clearTimeout(settling);
    stdout.off("resize", resize).write(GIVE_BACK);
    stdin.off("data", read).setRawMode(false).pause();
  }

  process.once("exit", close);
  stdin.on("error", on.hangUp).on("end", on.hangUp).setRawMode(true).setEncoding("utf8").on("data", read);
  stdout.on("error", on.hangUp).on("resize", resize).write(TAKE_OVER);

  return {
    size: () => ({ columns: stdout.columns || 80, rows: stdout.rows || 24 }),
    draw(lines) {
      const changes = lines
        .map((line, row) => (line === drawn[row] ? "" : `${CSI}${row + 1}H${CSI}2K${line}`))
        .join("");
      const cursor = `${CSI}${lines.length};${Bun.stringWidth(lines.at(-1) ?? "") + 1}H`;
      drawn = lines;
      // Mode 2026 shows the changes all at once, where the terminal knows it.
      if (open && changes) stdout.write(`${CSI}?2026h${CSI}?25l${changes}${cursor}${CSI}?25h${CSI}?2026l`);
    },
    forget: resize,
    close,
  };
}
