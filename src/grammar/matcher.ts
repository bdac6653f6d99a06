import { fold } from "./fold.ts";
import { withDigits } from "./numbers.ts";
import type { Pattern } from "./pattern.ts";
import { firstFrom, type Place, Places } from "./places.ts";

export interface Match {
  label?: string;
  /** A list's entry as the list spells it, or a range's number. */
  slots: Record<string, string | number>;
}

/** One way through the grammar, linked backwards. */
interface Trail {
  place: Place;
  at: number;
  from?: Trail;
  /** What the step to here read, as the template spells it. */
  spelling?: string;
}

/** Past this many places, they are dropped and built again. */
const MOST_PLACES = 300_000;

function numberIn(text: string): number {
  const words = withDigits(fold(text).trim().split(" "));
  return Number(words.at(-1)) * (words.length > 1 ? -1 : 1);
}

function toMatch(end: Trail): Match {
  const steps: Trail[] = [];
  for (let step: Trail | undefined = end; step; step = step.from) steps.push(step);
  const slots = new Map<string, string | number>();
  const open: { name: string; numeric: boolean; text: string }[] = [];
  let label: string | undefined;
  for (const { place, spelling = "" } of steps.reverse()) {
    for (const slot of open) slot.text += spelling;
    const { now } = place;
    if (now?.kind === "label") label ??= now.label;
    if (now?.kind === "slot") open.push({ name: now.name, numeric: now.numeric, text: "" });
    const done = now?.kind === "slot_end" ? open.pop() : undefined;
    const text = done?.text.replace(/ +/g, " ").trim();
    if (done && text) slots.set(done.name, done.numeric ? numberIn(text) : text);
  }
  return { label, slots: Object.fromEntries(slots) };
}

/** Matches whole sentences, over the same places as the automaton, and says which way it went. */
export class Matcher {
  private places = new Places();

  constructor(private readonly pattern: Pattern) {}

  match(sentence: string): Match | undefined {
    if (this.places.size > MOST_PLACES) this.places = new Places();
    const text = ` ${fold(sentence).trim()} `;
    const last = text.length - 1;
    const seen = new Set<number>();
    const stack: Trail[] = [{ place: this.places.at(this.pattern), at: 1 }];
    for (let from = stack.pop(); from; from = stack.pop()) {
      const { place, at } = from;
      const { now, after } = place;
      const key = place.id * (text.length + 1) + at;
      if (seen.has(key)) continue;
      seen.add(key);
      if (!now || !after) {
        if (at >= last) return toMatch(from);
      } else if (now.kind === "gap") {
        if (text[at] === " ") stack.push({ place: after, at: at + 1, from, spelling: " " });
        else if (text[at - 1] === " ") stack.push({ place: after, at, from, spelling: " " });
      } else if (now.kind === "phrases") {
        const { forms, spellings } = now;
        for (let depth = 0, low = 0, high = forms.length; low < high && at + depth < last; depth++) {
          const code = text.charCodeAt(at + depth);
          low = firstFrom(forms, low, high, depth, code);
          high = firstFrom(forms, low, high, depth, code + 1);
          if (low < high && forms[low]?.length === depth + 1) {
            stack.push({ place: after, at: at + depth + 1, from, spelling: spellings[low] });
          }
        }
      } else {
        for (const way of this.places.waysFrom(place).toReversed()) stack.push({ place: way, at, from });
      }
    }
    return undefined;
  }
}
