import { GAP, type Pattern, permutation } from "./pattern.ts";

/** Ends the slot that was opened last. */
export const SLOT_END = { kind: "slot_end" } as const;

/**
 * A place in a grammar: what must come now, and the place after it. Together the places are a nondeterministic
 * automaton, of which only the visited part is ever built.
 */
export interface Place {
  readonly id: number;
  /** Absent at the end of a sentence. */
  readonly now?: Pattern | typeof SLOT_END;
  readonly after?: Place;
  /** The places that stand before this one, so that equal places are one object. */
  before?: Map<Pattern | typeof SLOT_END, Place>;
  /** Where this place leads with no text, the preferred way first. */
  ways?: Place[];
}

export class Places {
  readonly end: Place = { id: 0 };
  private readonly remainders = new Map<Pattern, Pattern[]>();
  private count = 1;

  get size(): number {
    return this.count;
  }

  at(now: Pattern | typeof SLOT_END, after: Place = this.end): Place {
    after.before ??= new Map();
    let place = after.before.get(now);
    if (!place) {
      place = { id: this.count++, now, after };
      after.before.set(now, place);
    }
    return place;
  }

  /** For places that take no text: all but gaps, phrases, wildcards and the end. */
  waysFrom(place: Place): Place[] {
    place.ways ??= this.findWays(place);
    return place.ways;
  }

  private findWays({ now, after = this.end }: Place): Place[] {
    switch (now?.kind) {
      case "sequence":
        return [now.items.reduceRight((next: Place, item) => this.at(item, next), after)];
      case "choice":
        return now.items.map((item) => this.at(item, after));
      case "permutation":
        if (now.items.length === 0) return [this.at(GAP, after)];
        return now.items.map((item, index) => this.at(GAP, this.at(item, this.at(this.without(now, index), after))));
      case "slot":
        return [this.at(now.item, this.at(SLOT_END, after))];
      default:
        return [after];
    }
  }

  /** Two orders that leave the same items share one remainder, so n items cost 2^n places and not n!. */
  private without(whole: Pattern & { kind: "permutation" }, index: number): Pattern {
    const items = whole.items.toSpliced(index, 1);
    const key = items[0] ?? GAP;
    const known = this.remainders.get(key) ?? [];
    this.remainders.set(key, known);
    const same = (other: Pattern): boolean =>
      other.kind === "permutation" &&
      other.items.length === items.length &&
      other.items.every((item, at) => item === items[at]);
    const remainder = known.find(same) ?? permutation(items);
    if (!known.includes(remainder)) known.push(remainder);
    return remainder;
  }
}

/** The first of the sorted `forms`, from `low` up to `high`, whose character at `depth` is not below `code`. */
export function firstFrom(forms: readonly string[], low: number, high: number, depth: number, code: number): number {
  let [from, to] = [low, high];
  while (from < to) {
    const middle = (from + to) >> 1;
    // A form that has ended gives NaN here, and sorts first.
    if ((forms[middle] ?? "").charCodeAt(depth) >= code) to = middle;
    else from = middle + 1;
  }
  return from;
}
