import type { RunningApp } from "../assistant/running-app.ts";
import { MUTE_SWITCH } from "../hardware/mute-switch.ts";

/** Longer than the gap between a held key's repeats, which is at most about 90 ms by default. */
const REPEAT_GAP_MS = 150;

/**
 * Makes Space the button. Where the terminal reports no release, one press starts and the next stops. Holding
 * the key works there too: it repeats, and the button is let go when the repeats end.
 */
export function spaceBar(app: RunningApp): (motion: "press" | "repeat" | "release") => void {
  let held = false;
  let repeats: Timer | undefined;

  function hold(pressed: boolean): void {
    if (held === pressed) return;
    held = pressed;
    const { sim } = app.gpio();
    const button = sim?.buttons().find(({ name }) => name !== MUTE_SWITCH);
    if (sim && button) sim.press(button.pin, pressed);
    else app.send({ type: pressed ? "button.pressed" : "button.released" });
  }

  // A recording can end by itself, and the next press must then start one.
  let wasRecording = false;
  app.onStep(({ status }) => {
    const ended = wasRecording && status.state !== "RECORDING";
    wasRecording = status.state === "RECORDING";
    if (ended) hold(false);
  });

  return (motion) => {
    if (motion === "repeat") return;
    const starts = motion === "press" && !held && repeats === undefined;
    clearTimeout(repeats);
    repeats = undefined;
    if (motion === "release") return hold(false);
    if (starts) hold(true);
    repeats = setTimeout(() => {
      repeats = undefined;
      if (!starts) hold(false);
    }, REPEAT_GAP_MS);
  };
}
