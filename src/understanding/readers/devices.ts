import type { Intent, Slots } from "../../../machines/decision.ts";
import type { DeviceInfo } from "../../home/device.ts";
import { LANGUAGE } from "../language.ts";
import { follows, precedes, shapeOf, type Token } from "../tokens.ts";
import { holds, textOf } from "../words.ts";
import { isPercent, OUT_OF_RANGE, readLevel, wayOf } from "./levels.ts";
import { COMMAND_WORDS, isEmpty, kindsOf, type Mention, readMentions } from "./mentions.ts";
import { action, type Plan, type Reader } from "./reader.ts";
import { findTargets } from "./targets.ts";
import { readTiming } from "./timing.ts";

const SWITCHING: readonly Intent[] = ["turn_on", "turn_off", "toggle", "get_state"];
const KEEPS_ITS_INTENT: readonly Intent[] = ["turn_off", "toggle", "get_state"];

const STEPS = { up: "brighten", down: "dim" } as const;
/** "Speed 3" is a notch of the fan's own, and Pika does not know how many it has. */
const MOST_NOTCHES = 6;

export const canDo = (intent: Intent, { kind }: DeviceInfo): boolean =>
  SWITCHING.includes(intent) || kind === "light" || (kind === "fan" && intent !== "set_color");

export const mentionsIn = (tokens: readonly Token[]): Mention[] =>
  readMentions(tokens, LANGUAGE.get("turn_on")?.vocabulary ?? new Set());

function colorsIn(tokens: readonly Token[]): Slots[] {
  return tokens.flatMap((token, at): Slots[] => {
    if (follows(tokens, at, "from|instead of|not( so)?|less|too")) return [];
    if (token.kind === "color") return [{ color: token.color }];
    const isKelvin = token.kind === "number" && token.value >= 1000 && token.value <= 10_000;
    if (token.kind === "warmth" || isKelvin) return [{ kelvin: token.value }];
    const kelvin = token.text === "warmer" ? 2700 : token.text === "cooler" ? 4000 : undefined;
    return kelvin ? [{ kelvin }] : [];
  });
}

function readColor(tokens: readonly Token[]): Slots | undefined {
  const found = colorsIn(tokens);
  if (!found.length && holds(shapeOf(tokens), "to soft|soft$")) return { kelvin: 2700 };
  return found.findLast((slots) => slots.color) ?? found.at(-1);
}

/** What is to be done, as the values in the sentence have it. */
function readChanges(intent: Intent, tokens: readonly Token[]): { changes: [Intent, Slots][]; reason?: string } {
  if (KEEPS_ITS_INTENT.includes(intent)) return { changes: [[intent, {}]] };
  const color = readColor(tokens);
  const level = readLevel(tokens);
  const changes: [Intent, Slots][] = color ? [["set_color", color]] : [];
  if (level && !isPercent(level.percent)) return { changes: [["set_brightness", {}]], reason: OUT_OF_RANGE };
  if (level) {
    const way = wayOf(level, tokens);
    const step = way ? STEPS[way] : intent;
    const isStep = level.isStep && (step === "dim" || step === "brighten");
    changes.push([isStep ? step : "set_brightness", { percent: level.percent }]);
  }
  return { changes: changes.length ? changes : [[intent, {}]] };
}

/** In "turn off the red lamp", the colour is part of a name. */
function withColorsAsNames(intent: Intent, tokens: readonly Token[]): Token[] {
  return tokens.map((token, at) => {
    const isName =
      (token.kind === "color" || token.kind === "warmth") &&
      ((KEEPS_ITS_INTENT.includes(intent) && (intent !== "get_state" || at < tokens.length - 1)) ||
        (follows(tokens, at, "the|my") && precedes(tokens, at, "lamps?|room|fan|#device|#place")));
    return isName ? { text: token.text, afterPause: token.afterPause, kind: "word" } : token;
  });
}

/** A room's temperature is not its lights' business, unless it is in kelvin or a shade of white. */
function isAboutHeating(tokens: readonly Token[]): boolean {
  const text = textOf(tokens);
  const isWhite = holds(text, "colou?r|white|daylight|candlelight|(day|candle) light|\\d{4,5}|them");
  return (
    holds(text, "degrees|thermostat") || (holds(text, "temp|temperature|warm|warmer|cool|cooler|cold") && !isWhite)
  );
}

function namesNotch(tokens: readonly Token[]): boolean {
  const level = readLevel(tokens);
  return level?.isBare === true && level.percent > 0 && level.percent <= MOST_NOTCHES;
}

export const readDevices: Reader = (intent, said, context) => {
  const tokens = withColorsAsNames(intent, said);
  const shape = shapeOf(tokens);
  const mentions = mentionsIn(tokens);
  const namesDevice = mentions.some((mention) => mention.names.length || mention.nouns.length);
  if (!namesDevice && isAboutHeating(tokens)) return undefined;

  const { changes, reason } = readChanges(intent, tokens);
  const isAboutFans = intent === "set_speed" || holds(shape, "speed|faster|slower");
  const targets = findTargets(mentions, context, {
    kind: isAboutFans ? "fan" : "light",
    impliesHere: !SWITCHING.includes(intent) || (holds(shape, "dark|illuminate") && mentions.every(isEmpty)),
  });
  const timing =
    intent === "get_state" ? { slots: {} } : readTiming(tokens, intent === "turn_on" || intent === "turn_off");
  const plan: Plan = {
    actions: [],
    doubtful: targets.doubtful || colorsIn(tokens).filter(({ color }) => color).length > 1,
    caveat: timing.caveat ?? targets.caveat,
    reason: targets.reason ?? reason,
    kind: targets.kind ?? mentions.flatMap(kindsOf)[0],
    choices: targets.choices,
    understood: [...mentions.flatMap((mention) => mention.modifiers), ...COMMAND_WORDS],
  };
  for (const [change, slots] of changes) {
    const able = targets.devices.filter((device) => canDo(change, device));
    if (targets.devices[0] && !able.length)
      Object.assign(plan, { kind: "light", reason: `${targets.devices[0].name} can't do that.` });
    const isFan = able.length ? able.every(({ kind }) => kind === "fan") : plan.kind === "fan" || isAboutFans;
    const isLevel = change === "set_brightness" || change === "set_speed";
    const final = isLevel ? (isFan ? "set_speed" : "set_brightness") : change;
    const names = able.map(({ name }) => name);
    const isNotch = final === "set_speed" && namesNotch(tokens);
    if (isNotch) plan.reason ??= "I know low, medium, high and percentages.";
    plan.actions.push(action(final, { ...(!isNotch && slots), ...timing.slots }, names));
  }
  return plan;
};
