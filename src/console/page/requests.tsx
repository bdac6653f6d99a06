import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Decision, Readings } from "../../../machines/decision.ts";
import type { PastRequest } from "../protocol.ts";
import { call, useTask } from "./api.ts";
import { actionText, CallList, LessonOffer, WhatWasSent } from "./model-work.tsx";
import { duration, Failure, Notice, timeOfDay } from "./parts.tsx";

const TIERS: Record<Decision["tier"], string> = {
  template: "A template matched",
  classifier: "The small model",
  llm: "The language model",
  none: "No command matched",
};
const ROUTES: Record<Decision["route"], string> = {
  act: "Done",
  clarify: "Asked back",
  ask: "Answered",
  ignore: "Ignored",
};
const UNKNOWN_RESULT = "Not known. It may have taken effect before it was stopped.";

function verdictOf({ decision, outcome, fault, interrupted }: PastRequest): { text: string; tone: string } {
  if (interrupted) return { text: "Cut short", tone: "ignore" };
  if (fault || !decision || (outcome?.ok === false && !outcome.clarify)) return { text: "Failed", tone: "failed" };
  const route = outcome?.clarify ? "clarify" : outcome?.work?.done.length ? "act" : decision.route;
  return { text: ROUTES[route], tone: route };
}

function Fact({ name, children }: { name: string; children: ComponentChildren }): JSX.Element {
  return (
    <>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </>
  );
}

function Heard({ readings }: { readings: Readings }): JSX.Element {
  const { free, steered, rival, chosen } = readings;
  return (
    <>
      {Object.entries({ free, steered, ...(rival && { rival }) }).map(([kind, reading]) => (
        <Fact key={kind} name={`${kind} reading`}>
          {reading ? (
            <>
              <q>{reading.text}</q> <small>(log-probability {reading.score.toFixed(1)})</small>{" "}
              {kind === chosen && <span class="badge act">chosen</span>}
            </>
          ) : (
            <small>none</small>
          )}
        </Fact>
      ))}
    </>
  );
}

/** The bar starts at the release: the time spent speaking is the owner's, and would dwarf the rest. */
function Stages({ stageMs, releaseToActionMs }: PastRequest): JSX.Element {
  const stages = Object.entries(stageMs).filter(([state]) => state !== "READY" && state !== "STARTING");
  const work = stages.filter(([state]) => state !== "RECORDING");
  const total = work.reduce((sum, [, ms]) => sum + ms, 0) || 1;
  return (
    <div class="stages">
      <div class="bar" aria-hidden="true">
        {work.map(([state, ms]) => (
          <span key={state} class={state} style={{ flexGrow: (100 * ms) / total }} />
        ))}
      </div>
      <ul class="plain">
        {stages.map(([state, ms]) => (
          <li key={state}>
            <i class={state} />
            {state.toLowerCase()} <b>{duration(ms)}</b>
          </li>
        ))}
        {releaseToActionMs !== undefined && (
          <li>
            release to action <b>{duration(releaseToActionMs)}</b>
          </li>
        )}
      </ul>
    </div>
  );
}

function Teach({ id, heard }: { id: number; heard: string }): JSX.Element {
  const [sentence, setSentence] = useState(heard);
  const [typed, setTyped] = useState("");
  const offers = useTask<{ suggestions: string[] }>();
  const lesson = useTask<{ sentence: string; means: string }>();
  useEffect(() => void offers.run(() => call("POST", "lessons/suggestions", { id })), [id]);
  const teach = (means: string): void => void lesson.run(() => call("POST", "lessons", { sentence, means }));

  if (lesson.result) {
    const message = `From now on, "${lesson.result.sentence}" means "${lesson.result.means}".`;
    return <Notice tone="ok" message={message} hint="Set-up lists the lessons, and can take this one back." />;
  }
  return (
    <form
      class="teach"
      aria-busy={lesson.busy || offers.busy}
      onSubmit={(event) => {
        event.preventDefault();
        teach(typed);
      }}
    >
      <label>
        When Pika hears
        <input value={sentence} onInput={(event) => setSentence(event.currentTarget.value)} />
      </label>
      <fieldset class="choices">
        <legend>it means</legend>
        {offers.result?.suggestions.map((means) => (
          <button key={means} type="button" onClick={() => teach(means)}>
            {means}
          </button>
        ))}
      </fieldset>
      <div class="inline">
        <input
          aria-label="Another meaning"
          placeholder="Or any command that works"
          required
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        <button type="submit">Save lesson</button>
      </div>
      <Failure error={lesson.error ?? offers.error} />
    </form>
  );
}

interface RequestsProps {
  requests: PastRequest[];
  canTeach: boolean;
  onInspect(request: PastRequest): void;
}

function Explained({ request, requests, canTeach, onInspect }: { request: PastRequest } & RequestsProps): JSX.Element {
  const { decision, reply, fault, outcome } = request;
  const [isTeaching, setTeaching] = useState(false);
  const [showsSent, setShowsSent] = useState(false);
  const verdict = verdictOf(request);
  const began = request.states.includes("ACTING");
  const wasStopped = began && (request.interrupted || fault !== undefined);
  const heard = decision?.readings?.free.text || decision?.text;
  return (
    <article class="card request">
      <header>
        <h2>{decision?.text || "Nothing was heard"}</h2>
        <span class={`badge ${verdict.tone}`}>{verdict.text}</span>
        <time>{timeOfDay(request.time)}</time>
      </header>
      <dl>
        {decision?.readings && <Heard readings={decision.readings} />}
        {decision && (
          <Fact name="decided by">
            {TIERS[decision.tier]}{" "}
            <small>
              ({decision.confidence !== undefined && `confidence ${Math.round(decision.confidence * 100)}%, `}
              route {decision.route}, {duration(decision.ms)})
            </small>
          </Fact>
        )}
        {decision && decision.actions.length > 0 && (
          <Fact name={wasStopped ? "began" : began ? "ran" : "did not run"}>
            {decision.actions.map(actionText).map((text) => (
              <code key={text}>{text}</code>
            ))}
          </Fact>
        )}
        {outcome?.work?.rounds.map((calls, at) => (
          <Fact key={at} name={`model's step ${at + 1}`}>
            <CallList calls={calls} />
          </Fact>
        ))}
        {wasStopped && <Fact name="result">{outcome?.reply ?? UNKNOWN_RESULT}</Fact>}
        {reply && !fault && <Fact name="reply">{reply}</Fact>}
      </dl>
      <Failure error={fault} />
      <Stages {...request} />
      {canTeach && outcome?.work && <LessonOffer id={request.id} latest={requests.at(-1)?.id} />}
      <footer>
        {canTeach && heard && (
          <button type="button" aria-expanded={isTeaching} onClick={() => setTeaching(!isTeaching)}>
            Teach Pika
          </button>
        )}
        <button type="button" onClick={() => onInspect(request)}>
          Show on the chart
        </button>
        {canTeach && decision && (
          <button type="button" aria-expanded={showsSent} onClick={() => setShowsSent(!showsSent)}>
            What was sent
          </button>
        )}
      </footer>
      {showsSent && <WhatWasSent id={request.id} />}
      {isTeaching && heard && <Teach id={request.id} heard={heard} />}
    </article>
  );
}

export function Requests(props: RequestsProps): JSX.Element {
  return (
    <div class="column">
      {props.requests.length === 0 && (
        <p class="empty">Say or type something. Each request is explained here, until Pika restarts.</p>
      )}
      {props.requests.toReversed().map((request) => (
        <Explained key={`${request.id} ${request.time}`} request={request} {...props} />
      ))}
    </div>
  );
}
