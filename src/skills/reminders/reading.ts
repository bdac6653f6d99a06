/** Parts a request for a reminder into when it is and what is to be said. */
import { textOf } from "../../language/words.ts";
import type { Sentence } from "../../slots/sentence.ts";
import { hasMoment, namesDay, repeats, type When } from "../../slots/when.ts";
import { byDay, only, readWhen, type Span, spansOf, without } from "../../slots/when-reading.ts";

const DAY_SECONDS = 86_400;

/** "Tomorrow morning" has a time, and "in three days" only a date. */
export function readTimes(words: Sentence): ReturnType<typeof readWhen> {
  const { whens, ...remarks } = readWhen(words);
  const time = words.language.which(words.text, "reminders.usual_times");
  const settled = ({ in_seconds, ...when }: When): When => {
    if (in_seconds && in_seconds % DAY_SECONDS === 0) return { ...when, in_days: in_seconds / DAY_SECONDS };
    const whole = { ...when, ...(in_seconds && { in_seconds }) };
    return time && !hasMoment(whole) ? { time, ...whole } : byDay(whole);
  };
  return { ...remarks, whens: whens.map(settled) };
}

/** Of the phrases that name a time, those that say when to remind. In "at 5 that the match is at 7", the last is text. */
function timesToRemind(sentence: Sentence, [start, end]: Span): Span[] {
  const all = spansOf(sentence, "reminders.when");
  const chosen = all.filter(([from]) => from < start || from >= end);
  for (const span of all.filter((one) => !chosen.includes(one)).reverse()) {
    const [[known = {}], [more = {}]] = [chosen, [span]].map((spans) => readTimes(only(sentence, spans)).whens) as [
      When[],
      When[],
    ];
    const isDayKnown = namesDay(known) || repeats(known) || known.in_seconds;
    const isLast = span[1] >= end;
    const isExact = hasMoment(readWhen(only(sentence, chosen)).whens[0] ?? {});
    const addsTime = hasMoment(more) && !isExact && !(isDayKnown && (namesDay(more) || more.in_seconds));
    const addsDay = !hasMoment(more) && !isDayKnown && (isLast || !hasMoment(known) || repeats(more));
    if (addsTime || (addsDay && !sentence.slice(span[0]).has("reminders.part_of_text"))) chosen.push(span);
  }
  return chosen;
}

interface Parts {
  times: Sentence;
  text?: string;
}

/** `start` is where the words of the request end. */
export function partsFrom(sentence: Sentence, start: number, hasTimes = true): Parts {
  const { tokens } = sentence;
  const [[end] = [tokens.length]] = spansOf(sentence, "reminders.closing");
  const [, afterTimes = start] =
    spansOf(sentence, "reminders.when").find(([from, to]) => from <= start && start < to) ?? [];
  const [[, joint] = [0, 0]] = spansOf(sentence.slice(afterTimes), "reminders.joint");
  const body: Span = [afterTimes + joint, end];
  const spans = hasTimes ? timesToRemind(sentence, body) : [];
  const kept = without(sentence, [[0, body[0]], [end, tokens.length], ...spans]);
  const runs = Map.groupBy(kept.tokens, (token, at) => tokens.indexOf(token) - at);
  const text = [...runs.values()].map((run) => sentence.asWritten(textOf(run))).join(" ");
  return { times: only(sentence, spans), text: text && !kept.says("reminders.no_text") ? text : undefined };
}

const known = new WeakMap<Sentence, Parts>();

export const partsOf = (sentence: Sentence): Parts =>
  known.getOrInsertComputed(sentence, () => {
    const [[lead], last] = [spansOf(sentence, "reminders.text_first"), spansOf(sentence, "reminders.request_last")];
    const before = lead && last[0] ? partsFrom(without(sentence, last), lead[1]) : undefined;
    if (before?.text) return before;
    const [[, start] = [0, sentence.tokens.length]] = spansOf(sentence, "reminders.request");
    return partsFrom(sentence, start);
  });
