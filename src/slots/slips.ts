import type { Sentence, Token } from "./sentence.ts";
import { spansOf } from "./when-reading.ts";

/** "For ten, no, twelve minutes" and "at six am, sorry, seven" keep the second amount, with the first's unit if it has none. */
export function withoutSlip(sentence: Sentence): Sentence {
  const [slip] = spansOf(sentence, "moving.slip");
  if (!slip) return sentence;
  const [start, end] = slip;
  const [old, rest] = [sentence.slice(start, end), sentence.slice(end)];
  const [[, length] = [0, 0]] = spansOf(rest, "moving.amount");
  const [wrong, right] = [old.tokens[0] as Token, rest.tokens[0] as Token];
  const [count, unit, more] = wrong.text.split(" ");
  const amount: Token[] = rest.tokens.slice(0, length).map((token) => ({ ...token, afterPause: false }));
  if (wrong.kind === "duration" && right.kind === "number" && length === 1) {
    if (more) return sentence;
    const value = Math.round((wrong.value / (Number(count) || 1)) * right.value);
    amount[0] = { kind: "duration", value, text: `${right.text} ${unit}`, afterPause: false };
  }
  const half = rest.slice(0, length).has("clock.marked")
    ? []
    : old.tokens.filter((_, at) => old.isAt(at, "moving.half"));
  return sentence.with([...sentence.tokens.slice(0, start), ...amount, ...half, ...rest.tokens.slice(length)]);
}
