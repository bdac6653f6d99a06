import type { Fault, Status } from "../../machines/status.ts";
import type { RunningApp, Turn } from "../assistant/running-app.ts";

/** One thing that happened. With `--json` it is printed as it is, so its fields keep their names. */
export interface Entry {
  event: "started" | "ready" | "banner" | "trouble" | "mended" | "turn" | "notice" | "ringing" | "stopped";
  message: string;
  [detail: string]: unknown;
}

/** One line, without the characters that move a cursor, start an escape sequence or turn the text around. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, " ");
}

export function formatEntry(entry: Entry, json: boolean): string {
  if (!json) return printable(entry.message);
  // JSON.stringify leaves DEL and the C1 controls as they are.
  return JSON.stringify({ at: new Date().toISOString(), ...entry }, (_, value: unknown) =>
    typeof value === "string" ? printable(value) : value,
  );
}

export const explain = ({ message, hint }: Omit<Fault, "code">): string => `${message} ${hint ?? ""}`.trim();

function turnEntry({ decision, reply, fault, interrupted }: Turn, discreet: boolean): Entry {
  const intents = decision?.actions.map((action) => action.intent) ?? [];
  const route = decision?.route;
  const facts = { event: "turn", route, intents, interrupted, fault } as const;
  const ending = fault ? `${explain(fault)} (${fault.code})` : interrupted ? "(cut short)" : "";
  if (discreet) return { ...facts, message: ["Press:", route, ...intents, ending].filter(Boolean).join(" ") };
  const heard = decision?.text ? `“${decision.text}” →` : route === "ignore" ? "Nothing was heard." : "";
  const message = [heard, fault ? "" : reply, ending].filter(Boolean).join(" ");
  return { ...facts, text: decision?.text, reply, message };
}

function* changes(before: Partial<Status>, now: Status, discreet: boolean): Generator<Entry> {
  if (now.modelsLoaded && !before.modelsLoaded) yield { event: "ready", message: "Pika is ready." };
  for (const [id, { title, text }] of Object.entries(now.banners)) {
    const old = before.banners?.[id];
    // A pairing code is a key. Progress alone is no news.
    if (id === "pairing" || (old?.title === title && old.text === text)) continue;
    const label = id === "console" ? "Console" : title;
    yield { event: "banner", id, title, text, message: text ? `${label}: ${text}` : title };
  }
  const oldTroubles = new Map(Object.entries(before.troubles ?? {}));
  for (const [part, fault] of Object.entries(now.troubles)) {
    if (oldTroubles.get(part)?.code !== fault.code) yield { event: "trouble", part, fault, message: explain(fault) };
    oldTroubles.delete(part);
  }
  for (const part of oldTroubles.keys()) yield { event: "mended", part, message: `Working again: ${part}.` };
  if (now.ringing && now.ringing !== before.ringing) {
    yield { event: "ringing", message: discreet ? "Ringing." : `Ringing: ${now.ringing}` };
  }
  if (now.reply?.kind === "notice" && now.reply.id !== before.reply?.id && !discreet) {
    yield { event: "notice", message: now.reply.text };
  }
}

/** Tells what happens, for as long as the app runs. `discreet` leaves out all that was said, by people or by Pika. */
export function followApp(app: RunningApp, { discreet }: { discreet: boolean }, tell: (entry: Entry) => void): void {
  let before: Partial<Status> = {};
  function compare(now: Status): void {
    for (const entry of changes(before, now, discreet)) tell(entry);
    before = now;
  }
  compare(app.status());
  app.onStep(({ status }) => compare(status));
  app.onTurn((turn) => tell(turnEntry(turn, discreet)));
}
