import type { Conversation, Decision } from "../../machines/decision.ts";
import type { Heard } from "../../machines/events.ts";
import { startWorker } from "../base/workers.ts";
import type { Grammar } from "../grammar/pattern.ts";
import { requireModel } from "../model-store/store.ts";
import { inChildProcess, inWorker } from "./hosts.ts";
import { findSpeechModel, type SpeechModel } from "./model-folder.ts";
import { hearPress, type Press, rehearse } from "./press.ts";
import { Recogniser } from "./recogniser.ts";
import type { HearingSettings } from "./settings.ts";
import { Transcriber } from "./transcriber.ts";
import { ENOUGH } from "./weigh.ts";

export interface Hearing {
  /** Whether the home's commands are listened for a second time. */
  readonly steering: boolean;
  /** Resolves when the model is loaded and warm. */
  load(): Promise<void>;
  /** Records a press, and resolves after its release. It sends nothing anywhere. */
  listen(press: Press & { conversation: Conversation }): Promise<Heard>;
  decide(heard: Heard, conversation: Conversation, signal: AbortSignal): Promise<Decision>;
  close(): Promise<void>;
}

export interface HearingOptions {
  settings: Pick<HearingSettings, "hearing">;
  modelsFolder: string;
  understanding: {
    readonly grammar: Grammar;
    decide(
      text: string,
      conversation: Conversation,
      options: { signal: AbortSignal; quick?: boolean; doubtful?: boolean },
    ): Promise<Decision>;
  };
  /** How Workers are started, and the least time that one gets before it counts as hung. */
  workers?: { start(path: string): Worker; patienceMs: number };
}

const PATIENCE_MS = 15_000;
/** Long questions are rare, and their second copy of the model is large for a 1 GB Pi. */
const SPARE_MODEL_IDLE_MS = 60_000;

/** Only a free reading that was heard well enough may get another Decision from the slower tiers. */
const isFinal = ({ route, readings }: Decision): boolean =>
  route === "ignore" ||
  readings?.chosen === "steered" ||
  (route === "clarify" && (readings?.probability ?? 1) < ENOUGH);

export function createHearing(options: HearingOptions): Hearing {
  const { settings, modelsFolder, understanding } = options;
  const { start, patienceMs } = options.workers ?? { start: startWorker, patienceMs: PATIENCE_MS };
  const { model, kind, threads, recheck, steering = model === undefined } = settings.hearing;
  const ownModel = (): SpeechModel => findSpeechModel(requireModel(modelsFolder, "moonshine-tiny"));
  const preferSherpa = model !== undefined || !steering;

  const sherpa = new Recogniser({
    startHost: inChildProcess,
    // Pika's own model is too small to share out, so two pieces of a question are heard side by side instead.
    setup: () =>
      model === undefined ? { model: ownModel(), threads: 1 } : { model: findSpeechModel(model, kind), threads },
    idleMs: preferSherpa ? undefined : SPARE_MODEL_IDLE_MS,
    patienceMs,
  });
  const steered = steering
    ? new Recogniser({
        startHost: inWorker(() => start("src/hearing/steered.worker.ts")),
        setup: () => ({ model: ownModel(), threads }),
        grammar: () => understanding.grammar,
        patienceMs,
      })
    : undefined;

  async function load(): Promise<void> {
    await Promise.all([steered?.load(), preferSherpa && sherpa.load()]);
  }

  return {
    steering,
    load() {
      const loading = load();
      rehearse();
      return loading;
    },

    listen({ conversation, ...press }) {
      // A Worker that was lost starts again while the owner speaks. If it can't, the press fails with the reason.
      load().catch(() => {});
      const { signal } = press;
      const transcriber = new Transcriber(
        { steered, sherpa, preferSherpa, recheck },
        {
          understand: (text, doubtful) => understanding.decide(text, conversation, { signal, quick: true, doubtful }),
          missing: conversation.openQuestion?.missing,
          signal,
        },
      );
      return hearPress(press, async (...speech) => {
        const decision = await transcriber.transcribe(...speech);
        return { text: decision.text, decision };
      });
    },

    async decide({ text, decision }, conversation, signal) {
      if (decision && isFinal(decision)) return decision;
      const considered = await understanding.decide(text, conversation, { signal });
      return decision ? { ...considered, readings: decision.readings } : considered;
    },

    async close() {
      await Promise.all([steered?.close(), sherpa.close()]);
    },
  };
}
