import { z } from "zod";
import { action } from "../../actions/skill.ts";
import type { RunningApp, Turn } from "../../assistant/running-app.ts";
import { takeTurn } from "../../assistant/turns.ts";
import { VERSION } from "../../base/version.ts";
import { MAX_TEXT_LENGTH } from "../protocol.ts";
import { readJson } from "../refusals.ts";
import type { ConsoleParts, Routes } from "../server.ts";
import { devicesOf, traceOf } from "../views.ts";
import { alarmsOf } from "./schedule.ts";

const sentence = z.object({ text: z.string().trim().min(1).max(MAX_TEXT_LENGTH) });
const announcement = sentence.extend({ to: z.string().trim().min(1).max(100).optional() });

export const tell = (app: RunningApp, text: string): Promise<Turn> =>
  takeTurn(app, () => app.send({ type: "text.typed", text }));

export function talkRoutes({ app, history }: ConsoleParts): Routes {
  return {
    "POST /api/tell": {
      async handle({ request }) {
        const { text } = await readJson(request, sentence);
        const { decision, states, reply, outcome, fault, interrupted } = await tell(app, text);
        const ok = !fault && !interrupted && outcome?.ok !== false;
        return { text, ...decision, states, reply, ok, fault, interrupted };
      },
    },
    "POST /api/announce": {
      async handle({ request }) {
        const actions = [action("announce", await readJson(request, announcement))];
        const { ok, reply } = await app.execute({ actions }, request.signal);
        return { ok, reply };
      },
    },
    "GET /api/state": {
      async handle() {
        const lists = await app.lists.views().catch(() => []);
        const alarms = await alarmsOf(app);
        const { state, timers, nextAlarm, ringing, volume, muted, troubles } = app.status();
        return {
          name: app.settings().name,
          version: VERSION,
          state,
          devices: devicesOf(app),
          timers: timers.map(({ name, totalSeconds, secondsLeft, paused }) => ({
            name,
            seconds: totalSeconds,
            seconds_left: secondsLeft,
            paused,
          })),
          alarms,
          next_alarm: nextAlarm && new Date(nextAlarm.at).toISOString(),
          lists: lists.map(({ name, items }) => ({ name, items })),
          ringing,
          volume,
          muted,
          listening: app.status().listening,
          microphone_muted: app.status().microphoneMuted,
          troubles,
        };
      },
    },
    "GET /api/trace": { handle: () => traceOf(app, history) },
  };
}
