import type { Driver } from "../../machines/link.ts";
import type { RunningApp } from "../assistant/running-app.ts";
import type { Environment } from "../base/paths.ts";
import { terminalDisplay } from "../hardware/display/terminal.ts";
import { Frame } from "../screen/frame.ts";
import type { Settings } from "../settings/schema.ts";
import { createControls } from "./controls.ts";
import type { Key } from "./keys.ts";
import { watchLamps } from "./lamps.ts";
import { followApp } from "./log.ts";
import { openTerminal } from "./terminal.ts";
import { viewOf } from "./view.ts";

const TRANSCRIPT_LENGTH = 100;
const LONGEST_ENTRY = 4000;
/** Changes that come together, such as a paste, are drawn together. */
const GATHER_MS = 15;

export interface Simulator {
  /** Takes the OLED's place. */
  display: Driver;
  /** Takes over the terminal, and returns the way to give it back. */
  open(app: RunningApp): () => Promise<void>;
}

export function createSimulator(first: Settings, env: Environment, quit: () => void): Simulator {
  let settings = (): Settings => first;
  let frame = new Frame();
  let onFrame = (): void => {};

  function open(app: RunningApp): () => Promise<void> {
    const transcript: string[] = [];
    let releases = false;
    let drawing: Timer | undefined;

    function redraw(): void {
      if (drawing) return;
      drawing = setTimeout(() => {
        drawing = undefined;
        const scene = { frame, status: app.status(), lamps: lamps(), transcript, typed: controls.typed(), releases };
        terminal.draw(viewOf({ ...scene, color: !env.NO_COLOR }, terminal.size()));
      }, GATHER_MS);
    }

    function tell(message: string): void {
      transcript.push(message.slice(0, LONGEST_ENTRY));
      if (transcript.length > TRANSCRIPT_LENGTH) transcript.shift();
      redraw();
    }

    function onKey(key: Key): void {
      const letter = key.type === "control" ? key.letter : "";
      if (key.type === "abilities") releases = key.releases;
      else if (letter === "c" || (letter === "d" && !controls.typed())) quit();
      else if (letter === "l") terminal.forget();
      else controls.press(key);
      redraw();
    }

    const lamps = watchLamps(app, redraw);
    const controls = createControls(app, tell);
    const terminal = openTerminal({ key: onKey, resize: redraw, hangUp: quit, warning: tell });
    settings = app.settings;
    onFrame = redraw;
    app.onStep(redraw);
    followApp(app, { discreet: false }, (entry) => {
      // The console's address has a place of its own.
      if (entry.id !== "console") tell(entry.message);
    });
    app.onTurn(({ fault }) => {
      if (fault?.code.startsWith("microphone")) tell("With no microphone, type a sentence or press Tab.");
      // A native library may have written over the picture.
      terminal.forget();
    });
    redraw();
    return () => {
      terminal.close();
      return controls.close();
    };
  }

  function show(next: Frame): void {
    frame = next;
    onFrame();
  }

  return { display: terminalDisplay(() => settings(), show), open };
}
