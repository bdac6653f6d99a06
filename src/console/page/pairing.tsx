import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Pairing } from "../protocol.ts";
import { call, useTask } from "./api.ts";
import { Failure, Notice } from "./parts.tsx";

function browserName(): string {
  const first = (names: string[], otherwise: string): string =>
    names.find((name) => navigator.userAgent.includes(name)) ?? otherwise;
  const browser = first(["Firefox", "Edg", "Chrome", "Safari"], "A browser").replace("Edg", "Edge");
  return `${browser} on ${first(["iPhone", "iPad", "Android", "Windows", "Mac", "Linux"], "a computer")}`;
}

export function PairForm({ onPaired }: { onPaired(): void }): JSX.Element {
  const [code, setCode] = useState("");
  const task = useTask<string | undefined>();
  const ask = (speak: boolean): Promise<void> =>
    task.run(async () => {
      await call("POST", "pair/code", { speak });
      document.getElementById("code")?.focus();
      return speak ? "Pika is saying the code, which is on its screen too." : "The code is on Pika's screen.";
    });
  function submit(event: Event): void {
    event.preventDefault();
    void task.run(async () => {
      setCode("");
      await call("POST", "pair", { code, name: browserName() });
      onPaired();
      return undefined;
    });
  }
  return (
    <form class="card pair" onSubmit={submit}>
      <h2>Pair this browser</h2>
      <p>
        Only someone who can see or hear Pika gets in. Ask it for a code, or run <code>pika pair</code> on the device.
      </p>
      <div class="choices">
        <button type="button" onClick={() => ask(false)}>
          Show a code on the screen
        </button>
        <button type="button" onClick={() => ask(true)}>
          Say the code
        </button>
      </div>
      <div class="inline">
        <input
          id="code"
          aria-label="Pairing code"
          placeholder="000 000"
          inputMode="numeric"
          autocomplete="one-time-code"
          maxLength={10}
          required
          value={code}
          onInput={(event) => setCode(event.currentTarget.value)}
        />
        <button type="submit" class="primary">
          Pair
        </button>
      </div>
      {task.result && <Notice tone="ok" message={task.result} />}
      <Failure error={task.error} />
    </form>
  );
}

export function PairingList({ ownId }: { ownId?: string }): JSX.Element {
  const [pairings, setPairings] = useState<Pairing[]>([]);
  const [name, setName] = useState("");
  const task = useTask<{ token?: string }>();
  const change = (work: () => Promise<{ token?: string }>): Promise<void> =>
    task.run(async () => {
      const result = await work();
      setPairings((await call<{ pairings: Pairing[] }>("GET", "pairings")).pairings);
      return result;
    });
  useEffect(() => void change(async () => ({})), []);
  function submit(event: Event): void {
    event.preventDefault();
    setName("");
    void change(() => call("POST", "pairings", { name }));
  }
  return (
    <div class="card">
      {pairings.length === 0 && <small>Nothing is paired.</small>}
      <ul class="plain">
        {pairings.map(({ id, name, kind, created }) => (
          <li key={id} class="device">
            <span>
              {name}
              <small>
                {id === ownId ? "this browser" : kind} · since {new Date(created).toLocaleDateString()}
              </small>
            </span>
            <button
              type="button"
              aria-label={`Revoke ${name}`}
              onClick={() => change(() => call("DELETE", `pairings/${id}`))}
            >
              Revoke
            </button>
          </li>
        ))}
      </ul>
      <form class="inline" onSubmit={submit}>
        <input
          aria-label="The script's name"
          placeholder="A script's name"
          required
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
        <button type="submit">Make a token</button>
      </form>
      {task.result?.token && (
        <Notice tone="ok" message={task.result.token} hint="Copy it now: it is shown only once." />
      )}
      <Failure error={task.error} />
    </div>
  );
}
