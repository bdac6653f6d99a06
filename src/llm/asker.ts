import { basename, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { Exchange } from "../../machines/events.ts";
import { MODELS } from "../../models/manifest.ts";
import { messageOf, PikaError } from "../base/errors.ts";
import type { Environment } from "../base/paths.ts";
import { english } from "../language/english.ts";
import { textOf, toWords } from "../language/words.ts";
import { isInstalled } from "../model-store/store.ts";
import { answerText } from "./answer-text.ts";
import { claimDetector } from "./claims.ts";
import type { LanguageModel, Message } from "./language-model.ts";
import { createLocalModel } from "./local-model.ts";
import { systemPrompt } from "./prompt.ts";
import { hasServer, serverAddress } from "./server-address.ts";
import { createServerModel } from "./server-model.ts";
import type { LlmSettings } from "./settings.ts";

const MAX_QUESTION_LENGTH = 8000;
const REMEMBERED_QUESTION_LENGTH = 1000;
/** The second is for a model that spent all of the first on thinking. */
const TOKEN_BUDGETS = [256, 4096];
const MAX_RAW_LENGTH = 32_000;

/** Only a real question earns the advice to add a model. */
function answerWithNoModel(said: string): string {
  const text = textOf(toWords(said, english));
  if (english.holds(text, "asking.thanks")) return english.say("asking.welcome");
  return english.say(
    said.includes("?") || english.holds(text, "asking.question") ? "asking.no_model" : "asking.no_help",
  );
}

export interface Asking {
  signal: AbortSignal;
  /** What was asked and answered before, oldest first. */
  earlier?: Exchange[];
  /** Gets the whole text so far. It only grows, unless a model takes it back or another model takes over. */
  onText?(text: string): void;
}

export interface Asker {
  /** Rejects with a PikaError, or with the signal's reason. */
  ask(question: string, asking: Asking): Promise<string>;
  readonly localModel?: LanguageModel;
  readonly serverModel?: LanguageModel;
  /** Tries each model that is set up and says how it went: nothing, if there is none. Rejects if any of them fails. */
  check(signal: AbortSignal): Promise<string>;
  close(): Promise<void>;
}

export interface AskerSetup {
  settings: LlmSettings & { devices: { name: string; aliases: string[] }[] };
  env: Environment;
  modelsFolder: string;
}

const messagesOf = ({ question, answer }: Exchange): Message[] => [
  { role: "user", content: question.slice(0, REMEMBERED_QUESTION_LENGTH) },
  { role: "assistant", content: answer },
];

export function createAsker({ settings, env, modelsFolder }: AskerSetup): Asker {
  const serverModel = hasServer(settings.ask, env) ? createServerModel(settings.ask, env) : undefined;
  const deviceNames = settings.devices.flatMap(({ name, aliases }) => [name, ...aliases]);
  let local: { path: string; model: LanguageModel } | undefined;

  function localPath(): string | undefined {
    if (settings.ask.local_model) return settings.ask.local_model;
    return isInstalled(modelsFolder, "qwen") ? join(modelsFolder, "qwen", MODELS.qwen.files[0]?.name ?? "") : undefined;
  }

  /** Looked for each time, so that a model which is pulled while Pika runs is used at once. */
  function findLocal(): typeof local {
    const path = local ? undefined : localPath();
    if (path) local = { path, model: createLocalModel(path) };
    return local;
  }

  async function answerWith(model: LanguageModel, question: string, asking: Asking): Promise<string> {
    const { signal, earlier = [], onText } = asking;
    const claims = claimDetector(question, deviceNames);
    const messages: Message[] = [
      { role: "system", content: systemPrompt(settings) },
      ...earlier.filter((past) => past.answer !== answerWithNoModel(past.question)).flatMap(messagesOf),
      { role: "user", content: question },
    ];
    let shown = "";
    const show = (raw: string, complete: boolean): boolean => {
      signal.throwIfAborted();
      const { text, final } = answerText(raw, complete, claims);
      if (text !== shown && (final || !shown.startsWith(text))) {
        shown = text;
        onText?.(text);
      }
      return final;
    };
    for (const maxTokens of TOKEN_BUDGETS) {
      let raw = "";
      for await (const piece of model.complete({ messages, maxTokens, signal })) {
        raw = (raw + piece).slice(0, MAX_RAW_LENGTH);
        if (raw.length === MAX_RAW_LENGTH || show(raw, false)) break;
        // A burst of chunks would otherwise be worked through without a breath.
        await setImmediate();
      }
      show(raw, true);
      if (shown) return shown;
    }
    throw new PikaError("ask_empty", "The model gave no answer.", {
      hint: "Ask again, or choose another under [ask].",
    });
  }

  async function ask(question: string, asking: Asking): Promise<string> {
    if (question.length > MAX_QUESTION_LENGTH) {
      throw new PikaError("question_too_long", "That question is too long.", {
        hint: `A question may have ${MAX_QUESTION_LENGTH} characters.`,
      });
    }
    const [first, second] = [serverModel, findLocal()?.model].filter((model) => model !== undefined);
    if (!first) {
      const text = answerWithNoModel(question);
      asking.onText?.(text);
      return text;
    }
    try {
      return await answerWith(first, question, asking);
    } catch (error) {
      if (!second || asking.signal.aborted || !(error instanceof PikaError)) throw error;
      return answerWith(second, question, asking).catch((localError) => {
        asking.signal.throwIfAborted();
        throw new PikaError(error.code, `${error.message} ${messageOf(localError)}`, {
          hint: [error.hint, localError.hint].join(" "),
        });
      });
    }
  }

  return {
    ask,
    serverModel,
    get localModel(): LanguageModel | undefined {
      return findLocal()?.model;
    },

    async check(signal): Promise<string> {
      const models: [string, LanguageModel][] = [];
      if (serverModel) models.push([serverAddress(settings.ask, env).url.host, serverModel]);
      const found = findLocal();
      if (found) models.push([basename(found.path), found.model]);
      const reports: string[] = [];
      for (const [name, model] of models) {
        reports.push(`${name} answered: ${await answerWith(model, "What is the capital of France?", { signal })}`);
      }
      return reports.join(" ");
    },

    async close(): Promise<void> {
      await Promise.all([serverModel?.close(), local?.model.close()]);
    },
  };
}
