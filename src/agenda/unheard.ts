import type { Driver } from "../../machines/link.ts";
import type { Status } from "../../machines/status.ts";
import type { Clock } from "../base/clock.ts";
import { pause } from "../base/waiting.ts";
import type { Language } from "../language/language.ts";
import type { Agenda } from "./agenda.ts";

const LOOK_EVERY_MS = 500;
/** A press this soon after a reminder may be the answer to it. */
const ANSWER_WITHIN_MS = 2 * 60_000;
const ACKNOWLEDGING = ["cancel", "thanks", "snooze", "repeat", "cancel_reminder"];

/** Keeps a reminder on the screen until the next press, and says it again then, unless that press acknowledged it. */
export function unheardDriver(agenda: Agenda, clock: Clock, language: () => Language): Driver {
  return async ({ signal, send, watch }) => {
    let latest: Status | undefined;
    let pressedAt: number | undefined;
    let shown: { text: string; at: number } | undefined;
    watch((status) => {
      latest = status;
      if (status.state !== "READY" && status.state !== "STARTING") pressedAt ??= clock.now();
    });
    while (!signal.aborted) {
      const waiting = (await agenda.read()).unheard.at(-1);
      if (!Bun.deepEquals(waiting, shown)) {
        const title = language().say("agenda.reminder_title");
        send({ type: "banner.changed", id: "reminder", banner: waiting && { title, text: waiting.text } });
        // With the voice muted, only the bell can call someone to the screen.
        const isFresh = waiting && clock.now() - waiting.at < ANSWER_WITHIN_MS;
        if (isFresh && (latest?.muted || latest?.volume === 0)) send({ type: "bell.due", label: waiting.text });
        shown = waiting;
      }
      if (pressedAt !== undefined && latest?.state === "READY") {
        const [moment, { decision }] = [pressedAt, latest];
        pressedAt = undefined;
        const intents = decision?.actions.map(({ intent }) => intent) ?? [];
        const isAnswer = decision?.route !== "ask" && intents.every((intent) => ACKNOWLEDGING.includes(intent));
        for (const { text, at } of waiting ? await agenda.takeUnheard(moment) : []) {
          if (isAnswer && moment - at < ANSWER_WITHIN_MS) continue;
          send({ type: "notice.posted", text: language().say("agenda.reminder_again", { text }) });
        }
      }
      await pause(LOOK_EVERY_MS, signal);
    }
  };
}
