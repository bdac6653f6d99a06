import type { SnapshotFrom } from "xstate";
import { bell } from "./bell.ts";
import { firstContext } from "./context.ts";
import { conversation } from "./conversation.ts";
import { delayed } from "./delayed.ts";
import { drivers } from "./drivers.ts";
import { listening } from "./listening.ts";
import { models } from "./models.ts";
import { question } from "./question.ts";
import { reply } from "./reply.ts";
import { screen } from "./screen.ts";
import { chart } from "./setup.ts";
import { sound } from "./sound.ts";
import { SPINE, type Status } from "./status.ts";
import { talk } from "./talk.ts";

export const pikaMachine = chart.createMachine({
  id: "pika",
  type: "parallel",
  context: firstContext,
  on: { "volume.changed": { actions: "keepVolume" } },
  states: { talk, listening, reply, question, sound, bell, conversation, models, delayed, screen, drivers },
});

export type PikaSnapshot = SnapshotFrom<typeof pikaMachine>;

export function statusOf(snapshot: PikaSnapshot): Status {
  const { heard, decision, reply, fault, bells, level, modelsLoaded } = snapshot.context;
  const { timers, nextAlarm, volume, muted, banners, troubles } = snapshot.context;
  const { mutes, wake } = snapshot.context;
  const { talk, sound, listening } = snapshot.value;
  const voice = reply?.kind === "notice" ? "notice" : "reply";
  const spineState = typeof talk === "string" ? talk : "HEARING" in talk ? talk.HEARING : "ASKING";
  const calling = snapshot.matches({ talk: { ASKING: "CALLING" } });
  const round = (snapshot.context.outcome?.work?.rounds.length ?? 0) + 1;
  const screenIs = (IDLE: "DIMMED" | "ASLEEP"): boolean => snapshot.matches({ screen: { IDLE } });
  return {
    state: SPINE.find((state) => state === spineState) ?? "STARTING",
    modelsLoaded,
    level,
    listening: typeof listening === "string" ? undefined : listening.OPEN === "ANSWER" ? "answer" : "phrase",
    microphoneMuted: mutes.switch ? "switch" : mutes.request ? "request" : undefined,
    wake,
    heard: heard.text,
    decision,
    step: spineState === "ASKING" && (calling || round > 1) ? { round, calling } : undefined,
    reply,
    fault,
    speaking: snapshot.matches({ reply: { GIVING: { voice: "SPEAKING" } } }),
    sounding:
      typeof sound === "object" ? "bell" : ({ SILENT: undefined, CHIME: "chime", VOICE: voice } as const)[sound],
    ringing: snapshot.matches({ bell: "RINGING" }) ? [...new Set(bells)].join(", ") : undefined,
    justSilenced: snapshot.matches({ bell: { QUIET: "SILENCED" } }),
    screen: screenIs("ASLEEP") ? "asleep" : screenIs("DIMMED") ? "dimmed" : "awake",
    timers,
    nextAlarm,
    volume,
    muted,
    banners,
    troubles,
  };
}
