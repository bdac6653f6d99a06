/** Reads a sentence as the answer to the question that Pika has just asked. */
import type { Action, Decision } from "../../machines/decision.ts";
import type { DeviceKind } from "../home/device.ts";
import { NOUNS } from "./home-index.ts";
import type { Knowledge } from "./knowledge.ts";
import { VERBS, wordSet } from "./language.ts";
import { isForDevices, lackOf, settle, type Verdict } from "./questions.ts";
import { readAlarmSlots } from "./readers/alarms.ts";
import { readClockTimes } from "./readers/clock-times.ts";
import { canDo, mentionsIn } from "./readers/devices.ts";
import { readPlan } from "./readers/index.ts";
import { isEmpty } from "./readers/mentions.ts";
import { action, type Context, type Plan } from "./readers/reader.ts";
import { findTargets } from "./readers/targets.ts";
import { nameFrom } from "./readers/timers.ts";
import { precedes, shapeOf, type Token, toTokens, wordToken } from "./tokens.ts";
import { holds, textOf, toWords } from "./words.ts";

/** An answer holds names, values and these words. Any other makes it a new sentence. */
const ANSWER_WORDS = wordSet(`
  the a an my our that this it its 1 ones of in for at to by and or just only please thanks thank you about around
  say maybe lets make i mean meant no not actually sorry oh ok okay well yes here room all both every each them everywhere
  everything except but percent kelvin max maximum full highest min minimum lowest half medium high low level warmer cooler
  am pm oclock noon midday midnight past quarter morning afternoon evening night tonight today tomorrow day weekdays weekends
  first second third last pale dark deep bright floor house whole
`);
/** A value may be wrapped in these too: "let's do ten minutes", "seven would be fine". */
const AROUND_VALUES =
  "like|how about|do|should|would|will|be|is fine|fine|good|go with|try|id|want|on(?= \\w+days?| weekends?)";
/** After a yes, these add nothing: "yeah, go on", "yes, that's the one". */
const HEARTY_YES =
  "^(yes|yeah|yep|sure|ok|okay)( (yes|sure|ok|okay|go (on|ahead|for)|it|that|thats|the|1|i|do|did|thing|right|fine|please|thanks))+$";
const ORDINALS = ["first", "second", "third"];

const isAnswerWord = ({ kind, text }: Token): boolean =>
  kind !== "word" || ANSWER_WORDS.has(text) || NOUNS.has(text) || holds(text, "\\d+:\\d+|\\w+days?");

/** Words that no answer has, because they open an order or a question. */
const isNewRequest = (tokens: readonly Token[]): boolean =>
  tokens.some(
    ({ kind, text }) =>
      kind === "word" && (VERBS.has(text) || holds(text, "who|why|when|where|off|up|down|(?<!^)on$|hello|goodbye")),
  );

function pickDevices(
  tokens: readonly Token[],
  question: Decision,
  waiting: Action,
  context: Context,
): (Partial<Plan> & { names?: string[] }) | undefined {
  const { choices, kind } = question;
  const text = textOf(tokens);
  const mentions = mentionsIn(tokens);
  if (choices && mentions.every(({ names, places }) => !names.length && !places.length)) {
    const picked = pickInOrder(choices, text);
    if (picked) return { names: [picked] };
    if (holds(text, "all|both")) return { names: choices };
  }
  if (mentions.every((mention) => isEmpty(mention) && !mention.all)) return undefined;
  const { devices, ...rest } = findTargets(mentions, context, {
    kind: (kind as DeviceKind | undefined) ?? (waiting.intent === "set_speed" ? "fan" : "light"),
    impliesHere: false,
  });
  const names = devices.filter((device) => canDo(waiting.intent, device)).map(({ name }) => name);
  if (devices[0] && !names.length) return { kind: "light", reason: `${devices[0].name} can't do that.` };
  const offered = [names, rest.choices ?? []].map((all) => all.filter((name) => choices?.includes(name)));
  if (offered[1]?.length === 1) return { names: offered[1] };
  // Only "the porch light" is surely an answer that names nothing; "good morning" is something else.
  if (
    !names.length &&
    !rest.choices &&
    !mentions.some(({ nouns, places }) => nouns.length + places.length) &&
    !holds(text, "^the")
  )
    return undefined;
  return { ...rest, kind: rest.kind ?? kind, names: offered[0]?.length ? offered[0] : names };
}

function answerDevice(
  tokens: readonly Token[],
  question: Decision,
  waiting: Action,
  context: Context,
): Plan | undefined {
  if (tokens.filter((token) => !isAnswerWord(token)).length > 2) return undefined;
  if (holds(shapeOf(tokens), "#color|#warmth|#duration|percent|(#device|lights?|lamps?|fans?) on(?! the)"))
    return undefined;
  // A bare "countertop" reads as "the countertop".
  const named = tokens.every(isAnswerWord) || tokens.length > 1 ? tokens : [wordToken("the"), ...tokens];
  const found = pickDevices(named, question, waiting, context);
  if (!found) return undefined;
  const { names = [], ...rest } = found;
  const isSame = (other: Action): boolean => isForDevices(other) && `${other.targets}` === `${waiting.targets}`;
  // "Red at 50%" is two actions for one target, but two separate commands each get their own question.
  const start = question.actions.indexOf(waiting);
  const fills = (other: Action, at: number): boolean =>
    at === start || (at === start + 1 && waiting.intent === "set_color" && isSame(other));
  return {
    ...rest,
    actions: question.actions.map((other, at) => (fills(other, at) ? { ...other, targets: names } : other)),
  };
}

const pickInOrder = (choices: readonly string[], text: string): string | undefined =>
  holds(text, "last") ? choices.at(-1) : choices[ORDINALS.findIndex((word) => holds(text, word))];

/** "The second" or "the morning one" stands for one of those that "Which one: ... or ...?" has read out. */
function offerMeant(tokens: readonly Token[], question: string, { home }: Context): Token[] | undefined {
  const text = textOf(tokens);
  if (holds(text, "\\d+:\\d+|oclock") || holds(shapeOf(tokens), "#duration")) return undefined;
  const offers = /^Which one: (.*)\?$/.exec(question)?.[1]?.split(/(?:,| or) (?=\d|the )/) ?? [];
  const half = holds(text, "morning") ? "AM" : holds(text, "afternoon|evening|night") ? "PM" : undefined;
  const [only, ...rivals] = offers.filter((offer) => holds(offer, half));
  const isTimed = readClockTimes(text.replace(/ 1$/, "")).length > 0;
  const meant = pickInOrder(offers, text) ?? (rivals.length || isTimed ? undefined : only);
  return meant === undefined ? undefined : toTokens(toWords(meant), home);
}

/** "Which timer?" and "Which alarm?" */
function pickSchedule(tokens: readonly Token[], waiting: Action): Action | undefined {
  const text = textOf(tokens);
  const { name: _name, all: _all, ...kept } = waiting.slots;
  if (holds(text, "all|both|every")) return action(waiting.intent, { ...kept, all: true });
  if (waiting.intent.includes("alarm")) {
    const [slots = {}] = readAlarmSlots(text);
    return Object.keys(slots).length ? action(waiting.intent, slots.time ? slots : { ...kept, ...slots }) : undefined;
  }
  const length = tokens.find((token) => token.kind === "duration");
  if (length?.kind === "duration") {
    return action(waiting.intent, {
      ...kept,
      [waiting.intent === "extend_timer" ? "start_seconds" : "seconds"]: length.value,
    });
  }
  const name = tokens.map((_, at) => nameFrom(tokens, at)).find(Boolean);
  return name && tokens.length <= 5 ? action(waiting.intent, { ...kept, name }) : undefined;
}

function isBareValue(tokens: readonly Token[], waiting: Action): boolean {
  const shape = shapeOf(tokens);
  if (holds(shape, "#device|#place")) return false;
  // "Sky blue".
  if (waiting.intent === "set_color" && holds(shape, "^\\w+ #color$")) return !isNewRequest(tokens);
  return tokens.every((token, at) => isAnswerWord(token) || precedes(tokens, at - 1, AROUND_VALUES));
}

function fillValue(tokens: readonly Token[], waiting: Action, context: Context): Plan | undefined {
  if (!isBareValue(tokens, waiting)) return undefined;
  const isTimer = waiting.intent.includes("timer");
  // With its unit left out, "ten" is ten minutes, or ten percent.
  const said = tokens.flatMap((token): Token[] => {
    if (token.kind === "number" && isTimer)
      return [{ ...token, kind: "duration", value: Math.round(token.value * 60) }];
    const isLevel = (token.kind === "number" || holds(token.text, "high|low")) && !waiting.intent.includes("alarm");
    return isLevel ? [wordToken("to"), token] : [token];
  });
  if (isTimer && holds(textOf(tokens), "am|pm|oclock") && readClockTimes(textOf(tokens)).length)
    return readPlan("set_alarm", tokens, context);
  const noun = isForDevices(waiting) ? [wordToken(waiting.intent === "set_speed" ? "fans" : "lights")] : [];
  const plan = readPlan(waiting.intent, [...noun, ...said], context);
  if (!plan) return undefined;
  const actions = plan.actions.map(({ intent, slots }) =>
    action(waiting.intent === "set_speed" ? waiting.intent : intent, { ...waiting.slots, ...slots }, waiting.targets),
  );
  const isStillMissing = actions.some((filled) => lackOf(filled) === "value");
  if (isStillMissing && !holds(shapeOf(said), "#number|#duration|\\w+days?|tomorrow|today")) return undefined;
  return { actions, caveat: plan.caveat, reason: isStillMissing ? plan.reason : undefined };
}

function fillIn(tokens: readonly Token[], question: Decision, context: Context): Plan | undefined {
  const waiting = question.actions.find(lackOf) ?? question.actions[0];
  if (!waiting) return undefined;
  const inPlace = (actions: Action[]): Action[] =>
    question.actions.flatMap((other) => (other === waiting ? actions : [other]));
  if (question.missing === "value") {
    const plan = fillValue(tokens, waiting, context);
    return plan && { ...plan, actions: inPlace(plan.actions) };
  }
  if (isNewRequest(tokens) || holds(textOf(tokens), "never ?mind|forget it|nothing|not the")) return undefined;
  if (isForDevices(waiting)) {
    // "No, the bedroom lamp" corrects a guess.
    const isCorrection = question.actions.length === 1 && holds(textOf(tokens), "^no");
    return question.missing === "target" || isCorrection ? answerDevice(tokens, question, waiting, context) : undefined;
  }
  if (question.missing !== "target") return undefined;
  const picked = pickSchedule(offerMeant(tokens, question.question ?? "", context) ?? tokens, waiting);
  return picked && { actions: inPlace([picked]) };
}

/** Nothing, if the sentence is about something else. */
export function readAnswer(
  tokens: readonly Token[],
  question: Decision,
  knowledge: Knowledge,
  context: Context,
): Verdict | undefined {
  const reply = holds(textOf(tokens), HEARTY_YES) ? "yes" : knowledge.yesOrNo.match(textOf(tokens))?.label;
  if (reply === "no") return settle({ actions: [action("cancel")] }, "template");
  const { text: _text, ms: _ms, readings: _readings, ...asked } = question;
  if (reply === "yes") {
    return asked.missing === "confirmation" ? settle({ actions: asked.actions, kind: asked.kind }, "template") : asked;
  }
  // Any words could be a timer's name, but not those of a whole command.
  if (question.missing === "target" && knowledge.builtIn.match(textOf(tokens))?.label?.match(/^(?!.*(timer|alarm))/))
    return undefined;
  const plan = fillIn(tokens, question, context);
  return plan && settle(plan, "template");
}
