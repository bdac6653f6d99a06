import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Terminal } from "@xterm/headless";
import { eventually, MODELS_FOLDER, ROOT, scratchFolder } from "../support/basics.ts";
import { TEST_CACHE } from "../support/speech.ts";

const children = [];

export function killLeftovers() {
  for (const child of children.splice(0)) child.kill("SIGKILL");
}

/** `pika` with settings and saved state of its own. */
export function spawnPika({ args = [], toml = "", env = {}, ...options }) {
  const home = scratchFolder();
  writeFileSync(join(home, "pika.toml"), toml);
  mkdirSync(TEST_CACHE, { recursive: true });
  symlinkSync(TEST_CACHE, join(home, "cache"));
  const child = Bun.spawn([process.execPath, join(ROOT, "src/cli/main.ts"), ...args], {
    env: { PATH: process.env.PATH, TERM: "xterm-256color", PIKA_HOME: home, PIKA_MODELS: MODELS_FOLDER, ...env },
    ...options,
  });
  children.push(child);
  return child;
}

/** Runs Pika on a real pseudo-terminal, whose output an emulator turns into a screen. */
export function inTerminal(options) {
  const emulator = new Terminal({ cols: 80, rows: 24, allowProposedApi: true });
  const chunks = [];
  const pty = new Bun.Terminal({
    cols: 80,
    rows: 24,
    data(_, bytes) {
      chunks.push(Buffer.from(bytes));
      emulator.write(chunks.at(-1));
    },
  });
  const modesBefore = pty.localFlags;
  const child = spawnPika({ ...options, terminal: pty });
  const lines = () =>
    Array.from({ length: emulator.rows }, (_, row) => emulator.buffer.active.getLine(row).translateToString(true));
  const output = () => Buffer.concat(chunks).toString();

  return {
    child,
    pty,
    emulator,
    lines,
    output,
    type: (keys) => pty.write(keys),
    resize(cols, rows) {
      emulator.resize(cols, rows);
      pty.resize(cols, rows);
      child.kill("SIGWINCH");
    },
    async shows(pattern) {
      try {
        await eventually(() => pattern.test(lines().join("\n")));
      } catch {
        throw new Error(`The terminal never showed ${pattern}:\n${lines().join("\n")}`);
      }
    },
    isRestored: () =>
      emulator.buffer.active.type === "normal" &&
      emulator.modes.wraparoundMode &&
      !emulator.modes.bracketedPasteMode &&
      output().lastIndexOf("\x1b[<u") > output().lastIndexOf("\x1b[>31u") &&
      pty.localFlags === modesBefore,
  };
}
