/** Reads a sentence as the answer to the question that Pika has just asked. */
import type { Action, Decision, Slots } from "../../machines/decision.ts";
import type { Entry } from "../actions/catalogue.ts";
import { action } from "../actions/skill.ts";
import type { DeviceKind } from "../home/device.ts";
import { isEmpty } from "../slots/mentions.ts";
import { type Sentence, wordToken } from "../slots/sentence.ts";
import { findTargets, mentionsIn } from "../slots/targets.ts";
import { ableTargets, findSlots, type Reading, readPlan } from "./filling.ts";
import type { Knowledge } from "./knowledge.ts";
import type { Plan } from "./plan.ts";

/** The question, and the action in it that waits for the answer. */
interface Asked {
  question: Decision;
  waiting: Action;
  entry: Entry;
}

const MOST_OTHER_WORDS = 2;

/** Where it has a word that is no part of an answer. */
export const otherWords = (sentence: Sentence, { home }: Reading): number[] =>
  [...sentence.tokens.entries()].flatMap(([at, { kind, text }]) =>
    kind !== "word" || home.nouns.has(text) || sentence.isAt(at, "answer.word") ? [] : at,
  );

function byPosition<T>(choices: readonly T[], { text, language }: Sentence): T | undefined {
  const position = language.which(text, "answer.positions");
  return position === undefined ? undefined : choices.at(Number(position));
}

function pickDevices(
  said: Sentence,
  { question, entry }: Asked,
  reading: Reading,
): (Partial<Plan> & { names: string[] }) | undefined {
  const others = otherWords(said, reading);
  if (!entry.targets || others.length > MOST_OTHER_WORDS || said.has("answer.not_a_device")) return undefined;
  // A bare "countertop" reads as "the countertop".
  const isBare = others.length === said.tokens.length && others.length === 1;
  const sentence = isBare ? said.with([wordToken(said.language.entry("answer.article")), ...said.tokens]) : said;
  const { choices } = question;
  const mentions = mentionsIn(
    sentence,
    { kind: entry.targets.kind, takesColor: true, wary: true },
    reading.home,
    entry.vocabulary,
  );
  if (choices && mentions.every(({ names, places }) => !names.length && !places.length)) {
    const picked = byPosition(choices, sentence);
    if (picked || sentence.has("picking.all")) return { names: picked ? [picked] : choices };
  }
  if (mentions.every((mention) => isEmpty(mention) && !mention.all)) return undefined;
  const kind = (question.kind as DeviceKind | undefined) ?? entry.targets.kind;
  const found = findTargets(sentence, mentions, { ...entry.targets, kind, impliesHere: false }, reading, true);
  const { names, ...rest } = ableTargets(entry, found, reading);
  const [offered = [], narrowed = []] = [names, rest.choices ?? []].map((all) =>
    all.filter((it) => choices?.includes(it)),
  );
  if (narrowed.length === 1) return { names: narrowed };
  const namesSomething =
    found.devices[0] || rest.choices || mentions.some(({ nouns, places }) => nouns[0] ?? places[0]);
  if (!namesSomething && !sentence.isAt(0, "answer.article")) return undefined;
  return { ...rest, kind: rest.kind ?? question.kind, names: offered.length ? offered : names };
}

function answerDevice(sentence: Sentence, asked: Asked, reading: Reading): Plan | undefined {
  const found = pickDevices(sentence, asked, reading);
  if (!found) return undefined;
  const { names, ...rest } = found;
  const { question, waiting } = asked;
  // "Red at 50%" is two actions for one target, but two separate commands each get their own question.
  const start = question.actions.indexOf(waiting);
  const isTwin = (other: Action): boolean =>
    asked.entry.needs !== undefined &&
    other.intent !== waiting.intent &&
    reading.catalogue.get(other.intent)?.needs !== undefined &&
    `${other.targets}` === `${waiting.targets}`;
  const fills = (other: Action, at: number): boolean => at === start || (at === start + 1 && isTwin(other));
  return {
    ...rest,
    actions: question.actions.map((other, at) => (fills(other, at) ? { ...other, targets: names } : other)),
  };
}

/** "The second" or "the morning one" stands for one of those that the question named. */
function offerMeant(sentence: Sentence, offers: Slots[]): Slots | undefined {
  if (sentence.has("answer.exact_time")) return undefined;
  const part = sentence.language.which(sentence.text, "clock.parts_of_day");
  const fitting = offers.filter(({ time }) => part && time && `${time}` < "12" === (part === "am"));
  return byPosition(offers, sentence) ?? (fitting.length === 1 ? fitting[0] : undefined);
}

/** "Which timer?" and "Which alarm?" */
function answerWhich(sentence: Sentence, { question, waiting, entry }: Asked, reading: Reading): Action[] | undefined {
  const picks = Object.entries(entry.slots).filter(([, type]) => type.picks);
  const isAll = "all" in entry.slots && sentence.has("picking.all");
  const [[found] = []] = findSlots(picks, sentence, reading);
  const picked = action(
    entry.name,
    offerMeant(sentence, question.offers ?? []) ?? (isAll ? { all: true } : found),
  ).slots;
  if (Object.keys(picked).length === 0) return undefined;
  // "All" of those that were offered keeps what narrowed them down.
  const isKept = ([name]: [string, unknown]): boolean => !entry.slots[name]?.picks || isAll || !picked.time;
  return [action(entry.name, { ...Object.fromEntries(Object.entries(waiting.slots).filter(isKept)), ...picked })];
}

function answerValue(
  sentence: Sentence,
  { waiting, entry }: Asked,
  reading: Reading,
  isRequest: boolean,
): Plan | undefined {
  const isBare = otherWords(sentence, reading).every((at) => sentence.around(at, "answer.around_value"));
  const takesAny = entry.needs?.some((name) => entry.slots[name]?.takesAnyAnswer);
  if (takesAny ? isRequest : !isBare || sentence.hasKind("device", "place")) return undefined;
  const plan = readPlan(waiting.intent, sentence, { ...reading, targets: waiting.targets });
  if (!plan) return undefined;
  const { catalogue } = reading;
  const actions = plan.actions.map((one) =>
    catalogue.get(one.intent)?.skill === entry.skill ? { ...one, slots: { ...waiting.slots, ...one.slots } } : one,
  );
  const isStillMissing = actions.some((one) => catalogue.lackOf(one) === "value");
  if (isStillMissing && !sentence.has("answer.tries_value")) return undefined;
  return { actions, caveat: plan.caveat, reason: isStillMissing ? plan.reason : undefined };
}

/** Nothing, if the sentence is about something else. A yes to a question that wants more leaves it `"open"`. */
export function readAnswer(
  said: Sentence,
  question: Decision,
  knowledge: Knowledge,
  reading: Reading,
): Plan | "open" | undefined {
  const { catalogue } = reading;
  const { actions, missing, kind } = question;
  const reply = said.says("answer.hearty_yes") ? "yes" : knowledge.yesOrNo.match(said.text)?.label;
  if (reply === "no") return { actions: [action("cancel")] };
  if (reply === "yes") return missing === "confirmation" ? { actions, kind, confirmed: true } : "open";

  const command = catalogue.get(knowledge.builtIn.match(said.text)?.label);
  if (command?.name === "repeat") return "open";
  const waiting = actions.find((one) => catalogue.lackOf(one)) ?? actions[0];
  const entry = catalogue.get(waiting?.intent);
  if (!waiting || !entry) return undefined;
  const asked = { question, waiting, entry };
  const endsInOne = said.says("answer.the_one") && said.tokens.at(-1)?.kind === "number";
  const sentence = said.with(said.tokens.slice(0, endsInOne ? -1 : undefined), true);
  const inPlace = (filled: Action[]): Action[] => actions.flatMap((other) => (other === waiting ? filled : [other]));
  if (missing === "value") {
    const answered = entry.skill.answer?.(said, waiting);
    if (answered) return { actions: inPlace([answered]) };
    const isRequest = Boolean(knowledge.builtIn.match(said.text)) || said.has("answer.not_free_text");
    const plan = answerValue(sentence, asked, reading, isRequest);
    return plan && { ...plan, actions: inPlace(plan.actions) };
  }
  // Any words could be a timer's name, but not those of a whole command.
  if (
    (command && !endsInOne && (command.targets || command.skill !== entry.skill)) ||
    said.has("answer.new_request") ||
    said.says("answer.refusal")
  )
    return undefined;
  if (entry.targets) {
    // "No, the bedroom lamp" corrects a guess.
    const isCorrection = actions.length === 1 && said.says("answer.correction");
    return missing === "target" || isCorrection
      ? answerDevice(sentence.with(sentence.tokens, false), asked, reading)
      : undefined;
  }
  const picked = missing === "target" ? answerWhich(sentence, asked, reading) : undefined;
  return picked && { actions: inPlace(picked) };
}
