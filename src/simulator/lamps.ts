import type { RunningApp } from "../assistant/running-app.ts";
import { COLORS, type Rgb } from "../home/colors.ts";
import type { DeviceState } from "../home/device.ts";
import { summaryOf } from "../home/summary.ts";

const WARM: Rgb = [255, 200, 90];

/** A device or an LED, as the terminal shows it. */
export interface Lamp {
  name: string;
  /** Absent while a real device's state is not known, and null for one that is neither on nor off. */
  on?: boolean | null;
  detail: string;
  color: Rgb;
  /** Higher for a later change; 0 for none. */
  changed: number;
}

/** What is open, unlocked or at work is lit like what is on. */
function isLit({ on, position, locked, mode, playback, activity }: DeviceState): boolean | null {
  if (position !== undefined) return position > 0;
  if (locked !== undefined) return !locked;
  if (mode) return mode !== "off";
  if (activity) return activity !== "docked";
  return playback === "playing" || (on ?? null);
}

function lampOf(name: string, state: DeviceState | undefined, deviceClass?: string): Omit<Lamp, "changed"> {
  // The dot says on or off already.
  const detail = state ? summaryOf(state, deviceClass).replace(/^(on|off)(, |$)/, "") : "";
  return { name, on: state && isLit(state), detail, color: COLORS[state?.color ?? ""] ?? WARM };
}

/** Returns the way to read the lamps. Call it after each step too, as new settings bring a new home and new pins. */
export function watchLamps(app: RunningApp, onChange: () => void): () => Lamp[] {
  let watched: unknown[] = [];
  let stops: (() => void)[] = [];
  let lamps: Lamp[] = [];
  let changes = 0;
  let stale = true;

  function markStale(): void {
    stale = true;
    onChange();
  }

  return () => {
    const home = app.home();
    const { sim } = app.gpio();
    if (watched[0] !== home || watched[1] !== sim) {
      for (const stop of stops) stop();
      watched = [home, sim];
      stops = [home.subscribe(markStale), ...(sim ? [sim.subscribe(markStale)] : [])];
      stale = true;
    }
    if (!stale) return lamps;
    stale = false;
    changes++;
    const before = new Map(lamps.map((lamp) => [lamp.name, lamp]));
    const leds = (sim?.leds() ?? []).map(({ name, pin, level }) =>
      lampOf(`GPIO ${pin} (${name})`, { on: level > 0, percent: Math.round(level * 100) }),
    );
    lamps = [...home.devices().map((it) => lampOf(it.name, home.peek(it.name), it.class)), ...leds].map((lamp) => {
      const old = before.get(lamp.name) ?? { ...lamp, changed: 0 };
      return { ...lamp, changed: old.on === lamp.on && old.detail === lamp.detail ? old.changed : changes };
    });
    return lamps;
  };
}
