import type { RunningApp } from "../assistant/running-app.ts";
import { messageOf, PikaError } from "../base/errors.ts";
import type { Key } from "./keys.ts";
import { explain } from "./log.ts";
import { createPlayer, recordingIn, sampleSentence } from "./samples.ts";
import { spaceBar } from "./space-bar.ts";

const LONGEST_LINE = 2000;

export interface Controls {
  press(key: Key): void;
  /** The sentence being typed. */
  typed(): string;
  close(): Promise<void>;
}

/** What the keys do to a running Pika. `tell` adds a line to the transcript. */
export function createControls(app: RunningApp, tell: (message: string) => void): Controls {
  const button = spaceBar(app);
  const player = createPlayer(app);
  let typed = "";
  let lastSent = "";
  let samplesPlayed = 0;

  function complain(error: unknown): void {
    tell(error instanceof PikaError ? explain(error) : messageOf(error));
  }

  function type(text: string): void {
    if (typed.length > LONGEST_LINE) return;
    typed = (typed + text).trimStart();
    if (typed.length > LONGEST_LINE) tell(`That is over ${LONGEST_LINE} characters. Shorten it, or clear it with Esc.`);
  }

  /** Stands in for the wire of a sensor or a door's contact. */
  function flip(pin: number): void {
    const { sim } = app.gpio();
    const input = sim?.buttons().find((one) => one.pin === pin);
    if (input) sim?.press(pin, !input.pressed);
    tell(
      input
        ? `GPIO ${pin} (${input.name}) is now ${input.pressed ? "off" : "on"}.`
        : `GPIO ${pin} is not a simulated input.`,
    );
  }

  function send(aloud: boolean): void {
    if (typed.length > LONGEST_LINE || !(typed || aloud)) return;
    lastSent = typed.trim() || sampleSentence(app, samplesPlayed++);
    typed = "";
    const path = recordingIn(lastSent);
    const pin = /^\/gpio\s*(\d+)$/i.exec(lastSent)?.[1];
    if (pin) flip(Number(pin));
    else if (path || aloud) {
      tell(`Playing ${path ?? `“${lastSent}”`}`);
      (path ? player.play(path) : player.say(lastSent)).catch(complain);
    } else {
      player.cancel();
      app.send({ type: "text.typed", text: lastSent });
    }
  }

  function press(key: Key): void {
    if (key.type === "space" && (!typed || key.motion === "release")) {
      if (key.motion === "press") player.cancel();
      button(key.motion);
    } else if (key.type === "space") type(" ");
    else if (key.type === "text") type(key.text);
    else if (key.type === "enter" || key.type === "tab") send(key.type === "tab");
    else if (key.type === "backspace") typed = typed.replace(/.$/u, "");
    else if (key.type === "up") typed = lastSent;
    else if (key.type === "escape" || (key.type === "control" && key.letter === "u")) typed = "";
    else if (key.type === "control" && key.letter === "w") typed = typed.replace(/\S*\s*$/, "");
  }

  return { press, typed: () => typed, close: player.close };
}
