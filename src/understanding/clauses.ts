/** The shape of a whole sentence: who is addressed, what is taken back or remarked, and where its parts end. */
import type { Language } from "../language/language.ts";
import { textOf, type Word } from "../language/words.ts";
import { isLevelAt } from "../slots/levels.ts";
import type { Sentence } from "../slots/sentence.ts";
import { readTiming } from "../slots/timing.ts";

const MOST_REMARKS = 3;

/** Drops "hey Pika" at the start and "Pika" at the end, but not the start of "computer fan on". */
export function withoutAddress(sentence: Sentence, ownName: string): Sentence {
  const { tokens, shapes, language } = sentence;
  const isName = (at: number): boolean =>
    language.words("address.names").has(shapes[at] ?? "") || shapes[at] === ownName;
  const mayBeThing = (at: number): boolean => sentence.isAt(at, "address.thing") && !tokens[at + 1]?.afterPause;
  const [first, last] = [sentence.isAt(0, "address.greeting") ? 1 : 0, tokens.length - 1];
  const isOpening = isName(first) && !(mayBeThing(first) && sentence.precedes(first, "address.after_thing"));
  const isClosing =
    isName(last) &&
    (tokens[last]?.afterPause || (!mayBeThing(last) && !sentence.follows(last, "address.before_thing")));
  const rest = sentence.slice(isOpening ? first + 1 : 0, isClosing ? last : undefined);
  return rest.tokens.length ? rest : sentence;
}

/** What is left after the last "never mind", if there is one. */
export function afterRetraction(words: readonly Word[], language: Language): readonly Word[] | undefined {
  const takesAllBack = words.some(
    ({ text, afterPause }, at) =>
      at > 1 &&
      (afterPause || language.holds(text, "sentence.hesitation")) &&
      language.holds(textOf(words.slice(at)), "sentence.second_thought") &&
      language.holds(textOf(words.slice(0, at)), "sentence.opens_order"),
  );
  if (takesAllBack) return [];
  const text = textOf(words);
  const match = [...text.matchAll(new RegExp(language.pattern("sentence.retraction"), "g"))].at(-1);
  if (!match) return undefined;
  const before = text.slice(0, match.index).trim();
  const start = before ? before.split(" ").length : 0;
  if (before && !words[start]?.afterPause && !language.holds(before, "sentence.before_retraction")) return undefined;
  return words.slice(start + match[0].split(" ").length);
}

/** The orders that are left of "it's hot, turn on the fan" or "lights on so I can read" without the remark. */
export function withoutRemark(sentence: Sentence): Sentence[] {
  const isIdle = (part: Sentence): boolean =>
    part.has("sentence.remark") && !part.has("sentence.bears_on_order") && readTiming(part, false) !== undefined;
  return sentence.tokens
    .flatMap(({ afterPause }, at) => {
      const [before, after] = [sentence.slice(0, at), sentence.slice(at)];
      if (isIdle(after)) return [before];
      return (afterPause || sentence.follows(at, "sentence.after_remark")) && isIdle(before) ? [after] : [];
    })
    .filter((order) => order.tokens.length > 1 && !order.has("sentence.leans_on_remark"))
    .slice(0, MOST_REMARKS);
}

const saysWhatToDo = (part: Sentence): boolean =>
  part.has("sentence.predicate") || part.tokens.some((_, at) => isLevelAt(part, at));

/** Whether it opens like an order or a question of its own. */
export const opensWithVerb = (part: Sentence): boolean =>
  part.isAt(
    part.tokens.findIndex((_, at) => !part.isAt(at, "sentence.lead_in")),
    "text.verbs",
  );

/** Cuts "turn off the light and start the fan" in two, but not "turn off the light and the fan". */
export function toClauses(sentence: Sentence): Sentence[] {
  const { tokens, language } = sentence;
  const starts = [...tokens.keys()].filter(
    (at) =>
      at === 0 ||
      sentence.around(at, "sentence.clause_start") ||
      (tokens[at]?.afterPause && !sentence.follows(at, "sentence.joins_over_pause")),
  );
  const clauses: Sentence[] = [];
  for (const piece of starts.map((start, at) => sentence.slice(start, starts[at + 1]))) {
    const last = clauses.at(-1);
    const isWhole =
      last && (saysWhatToDo(last) || (opensWithVerb(last) && opensWithVerb(piece) && last.tokens.length > 2));
    const hasContent =
      piece.has("sentence.plain_subject") || piece.tokens.some(({ text }) => !language.words("text.plain").has(text));
    const forbids = piece.has("sentence.prohibition");
    const isException = piece.has("sentence.exception") && !opensWithVerb(piece.slice(1)) && !forbids;
    const standsAlone =
      hasContent && (opensWithVerb(piece) || forbids || (saysWhatToDo(piece) && piece.has("sentence.subject")));
    if (!last || (isWhole && standsAlone && !isException)) clauses.push(piece);
    else clauses[clauses.length - 1] = last.with([...last.tokens, ...piece.tokens]);
  }
  return clauses.map((clause, at) =>
    at ? clause.slice(clause.tokens.findIndex((_, index) => !clause.isAt(index, "sentence.joint"))) : clause,
  );
}
