import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Status } from "../../../machines/status.ts";
import { type PhraseReading, type Refusal, TRY_PHRASE_SECONDS, type Trial } from "../protocol.ts";
import { call, useTask } from "./api.ts";
import type { Store } from "./editor.tsx";
import { Failure, Notice } from "./parts.tsx";

const TYPING_MS = 400;
const VERDICTS = {
  sure: { tone: "ok", message: "Heard clearly. Pika would wake." },
  doubtful: { tone: "warning", message: "Only just heard. Pika would wake, but ask before it acts." },
  missed: { tone: "failed", message: "That was not taken for the phrase." },
};

interface WakeValues {
  phrases?: string[];
  sensitivity?: string;
}

export function MicrophoneSwitch({ status }: { status?: Status }): JSX.Element | null {
  const task = useTask<Trial>();
  const { listening, microphoneMuted } = status ?? {};
  if (!listening && !microphoneMuted) return null;
  const states = { phrase: "listens for a wake phrase", answer: "listens for your answer", request: "muted" };
  return (
    <>
      <div class="device">
        <span>
          Microphone
          <small>
            {microphoneMuted === "switch" ? "muted by its switch" : states[microphoneMuted ?? listening ?? "phrase"]}
          </small>
        </span>
        <button
          type="button"
          role="switch"
          aria-label="Microphone"
          aria-checked={!microphoneMuted}
          disabled={microphoneMuted === "switch"}
          onClick={() => task.run(() => call("POST", "microphone", { muted: !microphoneMuted }))}
        />
      </div>
      <Failure error={task.result?.ok === false ? task.result : task.error} />
    </>
  );
}

function Advice({ phrase, isSaved }: { phrase: string; isSaved?: boolean }): JSX.Element | null {
  const [advice, setAdvice] = useState<Trial>();
  useEffect(() => {
    let isCurrent = true;
    setAdvice(undefined);
    const ask = (): Promise<unknown> =>
      call<Trial>("POST", "wake/advice", { phrase })
        .catch((refusal: Refusal) => ({ ...refusal, ok: false }))
        .then((answer) => isCurrent && setAdvice(answer));
    const timer = phrase ? setTimeout(ask, TYPING_MS) : undefined;
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [phrase]);
  if (!advice || (isSaved && advice.ok)) return null;
  const { ok, message, hint } = advice;
  return <Notice tone={ok ? "ok" : "warning"} title={isSaved ? `"${phrase}":` : ""} message={message} hint={hint} />;
}

async function listen(body: object, signal: AbortSignal, onReading: (reading: PhraseReading) => void): Promise<void> {
  const headers = { "content-type": "application/json" };
  const response = await fetch("/api/try/wake", { method: "POST", body: JSON.stringify(body), headers, signal });
  if (!response.ok || !response.body) throw (await response.json()).error;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) onReading(JSON.parse(line));
  }
}

export function WakePhrases({ store, onAdded }: { store: Store; onAdded(): void }): JSX.Element {
  const { phrases = [], sensitivity } = (store.values.wake ?? {}) as WakeValues;
  const [typed, setTyped] = useState("");
  const [reading, setReading] = useState<PhraseReading>({});
  const trial = useTask<void>();
  const adding = useTask<void>();
  const stopper = useRef<AbortController>(undefined);
  useEffect(() => () => stopper.current?.abort(), []);
  const phrase = typed.trim();

  async function tryIt(): Promise<void> {
    stopper.current = new AbortController();
    const { signal } = stopper.current;
    setReading({});
    await listen({ phrase, sensitivity }, signal, (next) => setReading((last) => ({ ...last, ...next }))).catch(
      (error: unknown) => signal.aborted || Promise.reject(error),
    );
  }

  async function add(): Promise<void> {
    await store.save([{ path: ["wake", "phrases"], value: [...phrases, phrase] }]);
    stopper.current?.abort();
    onAdded();
  }

  return (
    <div class="card wake">
      <label>
        Try a phrase
        <input
          placeholder="hey pika"
          maxLength={40}
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
      </label>
      <Advice phrase={phrase} />
      <div class="choices">
        <button
          type="button"
          disabled={!phrase}
          onClick={() => (trial.busy ? stopper.current?.abort() : trial.run(tryIt))}
        >
          {trial.busy ? "Stop" : "Say it to Pika"}
        </button>
        <button
          type="button"
          class="primary"
          disabled={!phrase || phrases.includes(phrase)}
          onClick={() => adding.run(add)}
        >
          Add this phrase
        </button>
      </div>
      {trial.busy && (
        <>
          <small role="status">
            Say it now, a few times. Pika's own microphone listens for {TRY_PHRASE_SECONDS} seconds.
          </small>
          <label>
            Sound <progress value={reading.level ?? 0} />
          </label>
          <label>
            Likeness <progress value={reading.likeness ?? 0} />
          </label>
        </>
      )}
      {reading.verdict && <Notice {...VERDICTS[reading.verdict]} />}
      <Failure error={reading.error ?? trial.error ?? adding.error} />
      {phrases.map((saved) => (
        <Advice key={saved} phrase={saved} isSaved />
      ))}
    </div>
  );
}
