import type { PikaEvent } from "../../machines/events.ts";
import type { Driver } from "../../machines/link.ts";
import type { Clock } from "../base/clock.ts";
import type { GeneralSettings } from "../base/settings-fields.ts";
import { pause } from "../base/waiting.ts";
import type { Agenda } from "./agenda.ts";
import { type Entries, isPaused, kindOf, msLeft, secondsLeft } from "./entries.ts";
import { nextRing, type Place } from "./ring-times.ts";

const TICK_MS = 1000;

export function agendaChanged({ timers, bookings }: Entries, now: number, place: Place): PikaEvent {
  const rings = bookings
    .flatMap((one) => (kindOf(one) === "alarm" ? nextRing(one, place) : []))
    .filter(Number.isFinite);
  return {
    type: "agenda.changed",
    nextAlarm: rings.length > 0 ? { at: Math.min(...rings) } : undefined,
    timers: timers
      .toSorted((one, other) => msLeft(one, now) - msLeft(other, now))
      .map((timer) => ({
        id: timer.id,
        name: timer.name,
        totalSeconds: timer.totalSeconds,
        secondsLeft: Math.max(0, secondsLeft(timer, now)),
        paused: isPaused(timer),
      })),
  };
}

/** Tells the chart of the countdowns, and of each timer, alarm, reminder and command as it comes due. */
export function agendaDriver(agenda: Agenda, clock: Clock, settings: () => GeneralSettings): Driver {
  return async (link) => {
    let told: PikaEvent | undefined;
    while (!link.signal.aborted) {
      for (const event of await agenda.takeDue()) link.send(event);
      const entries = await agenda.read();
      const now = clock.now();
      const change = agendaChanged(entries, now, settings());
      if (!told) link.ready();
      if (!Bun.deepEquals(change, told)) link.send(change);
      told = change;
      // Waking on the nearest timer's own second keeps its countdown even.
      const nearest = Math.min(...entries.timers.filter((timer) => !isPaused(timer)).map((it) => msLeft(it, now)));
      await pause(Number.isFinite(nearest) ? Math.max(0, nearest % TICK_MS) + 5 : TICK_MS, link.signal);
    }
  };
}
