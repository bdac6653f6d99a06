/** The parts of a request's card that tell of a language model. */
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Action } from "../../../machines/decision.ts";
import type { CallRecord } from "../../../machines/work.ts";
import type { Lesson } from "../../actions/own-commands.ts";
import type { Sent } from "../../llm/sent-log.ts";
import { call, useTask } from "./api.ts";
import { Failure, Notice } from "./parts.tsx";

const STATUSES: Record<CallRecord["status"], [text: string, tone: string]> = {
  done: ["Done", "act"],
  read: ["Looked up", "ask"],
  failed: ["Failed", "failed"],
  refused: ["Refused", "failed"],
  waits: ["Asked you", "clarify"],
};

export function actionText({ intent, targets, slots }: Action): string {
  const values = Object.entries(slots).map(([name, value]) => `${name} = ${value}`);
  return `${intent}(${[...targets, ...values].join(", ")})`;
}

export function CallList({ calls }: { calls: CallRecord[] }): JSX.Element {
  return (
    <ul class="plain calls">
      {calls.map(({ id, name, arguments: written, action, status, result }) => (
        <li key={id}>
          <code>{action ? actionText(action) : `${name}(${written.slice(0, 200)})`}</code>{" "}
          <span class={`badge ${STATUSES[status][1]}`}>{STATUSES[status][0]}</span> <small>{result}</small>
        </li>
      ))}
    </ul>
  );
}

/** `latest` is the newest request, which may be the yes or the undo that decides on the offer. */
export function LessonOffer({ id, latest }: { id: number; latest?: number }): JSX.Element | null {
  const offer = useTask<{ lesson?: Lesson }>();
  const saved = useTask<Lesson>();
  useEffect(() => void offer.run(() => call("GET", `lessons/offer/${id}`)), [id, latest]);
  const lesson = offer.result?.lesson;
  if (saved.result) {
    const message = `From now on, "${saved.result.sentence}" means "${saved.result.means}".`;
    return <Notice tone="ok" message={message} hint="Set-up lists the lessons, and can take this one back." />;
  }
  if (!lesson) return null;
  return (
    <div class="teach" aria-busy={saved.busy}>
      <p>
        Next time, Pika can <q>{lesson.means}</q> at once, without the model.
      </p>
      <button type="button" onClick={() => saved.run(() => call("POST", "lessons", lesson))}>
        Remember this
      </button>
      <Failure error={saved.error} />
    </div>
  );
}

export function WhatWasSent({ id }: { id: number }): JSX.Element {
  const { run, result, error } = useTask<{ sent: Sent[] }>();
  useEffect(() => void run(() => call("GET", `sent/${id}`)), [id]);
  return (
    <div class="sent">
      {result?.sent.length === 0 && (
        <p>Nothing went to a language model's server, or it is too long ago for Pika to remember.</p>
      )}
      {result?.sent.map(({ host, body }, at) => (
        <details key={at} open={at === 0}>
          <summary>
            Request {at + 1} to {host}
          </summary>
          <pre>{JSON.stringify(JSON.parse(body), null, 1)}</pre>
        </details>
      ))}
      <Failure error={error} />
    </div>
  );
}
