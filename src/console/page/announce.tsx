import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { call, useTask } from "./api.ts";
import { Failure, Notice } from "./parts.tsx";

export function Announce(): JSX.Element {
  const [text, setText] = useState("");
  const [to, setTo] = useState("");
  const { busy, result, error, run } = useTask<{ ok: boolean; reply: string }>();
  function submit(event: Event): void {
    event.preventDefault();
    if (text.trim()) run(() => call("POST", "announce", { text, to: to.trim() || undefined }));
  }
  return (
    <section aria-label="Announce">
      <h2>Announce on other Pikas</h2>
      <form class="announce" onSubmit={submit}>
        <input
          aria-label="What to announce"
          placeholder="Dinner is ready"
          maxLength={300}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        <div class="inline">
          <input
            aria-label="Where to announce it"
            placeholder="Everywhere, or a room"
            maxLength={100}
            value={to}
            onInput={(event) => setTo(event.currentTarget.value)}
          />
          <button type="submit" disabled={busy}>
            Announce
          </button>
        </div>
        {result && <Notice tone={result.ok ? "ok" : "warning"} message={result.reply} />}
        <Failure error={error} />
      </form>
    </section>
  );
}
