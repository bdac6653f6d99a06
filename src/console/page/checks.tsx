import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Finding, Verdict } from "../../doctor/finding.ts";
import type { UpdateResult, UpdateState } from "../../update/updates.ts";
import { call, useTask } from "./api.ts";
import type { Live } from "./connection.ts";
import { Failure, FileButton, Notice } from "./parts.tsx";

export async function examine(only?: Finding["part"][]): Promise<Verdict[]> {
  return (await call<{ findings: Finding[] }>("POST", "doctor", { only })).findings;
}

export function Verdicts({ verdicts = [] }: { verdicts?: Verdict[] }): JSX.Element {
  return (
    <>
      {verdicts.map(({ name, status, message, hint }) => (
        <Notice key={`${name} ${message}`} tone={status} title={name && `${name}:`} message={message} hint={hint} />
      ))}
    </>
  );
}

export function Doctor(): JSX.Element {
  const task = useTask<Verdict[]>();
  return (
    <div class="card" aria-busy={task.busy}>
      <p>The doctor records for a moment and plays a tone. It switches no device.</p>
      <div>
        <button type="button" class="primary" onClick={() => task.run(() => examine())}>
          {task.busy ? "Checking…" : "Check every part"}
        </button>
      </div>
      <Failure error={task.error} />
      <Verdicts verdicts={task.result} />
    </div>
  );
}

export function Updates({ live }: { live: Live }): JSX.Element {
  const state = useTask<UpdateState>();
  const task = useTask<UpdateResult>();
  useEffect(() => void state.run(() => call("GET", "update")), [task.result, live.link]);
  const post = (verb: string, file?: File): Promise<void> => task.run(() => call("POST", `update/${verb}`, file));
  const { version, off, waiting, previous, rejected = [] } = state.result ?? {};
  const progress = live.status?.banners.update;
  return (
    <div class="card" aria-busy={task.busy}>
      {version && <p>This is Pika {version}.</p>}
      {off && <Notice tone="skipped" message={off} />}
      {waiting && <Notice tone="ok" message={`${waiting} is installed, and starts once Pika is quiet.`} />}
      {rejected.map((one) => (
        <Notice key={one.version} tone="warning" title={`${one.version} was rolled back:`} message={one.reason} />
      ))}
      {version && !off && (
        <div class="choices">
          <button type="button" onClick={() => post("check")}>
            Check now
          </button>
          <button type="button" onClick={() => post("install")}>
            Install the newest
          </button>
          <FileButton accept=".update" onFile={(file) => post("upload", file)}>
            Install from a file
          </FileButton>
          {previous && (
            <button type="button" onClick={() => confirm(`Go back to ${previous}?`) && post("rollback")}>
              Go back to {previous}
            </button>
          )}
        </div>
      )}
      {progress?.progress !== undefined && <progress aria-label={progress.title} value={progress.progress} />}
      {task.result && <Notice tone="ok" message={task.result.message} hint={task.result.notes} />}
      <Failure error={task.error ?? state.error} />
    </div>
  );
}
