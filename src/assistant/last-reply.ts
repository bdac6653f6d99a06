import { DELAYS } from "../../machines/delays.ts";
import type { RunningApp } from "./running-app.ts";

/** What Pika last said, as far as it got, for as long as a conversation lasts. It only watches. */
export function followReplies(onStep: RunningApp["onStep"]): () => string | undefined {
  let last = { text: "", at: 0 };
  onStep(({ at, status: { reply } }) => {
    if (reply?.text) last = { text: reply.text, at };
  });
  return () => (performance.now() - last.at < DELAYS.conversationLapse && last.text) || undefined;
}
