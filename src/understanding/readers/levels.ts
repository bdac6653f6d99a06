import { follows, precedes, shapeOf, type Token } from "../tokens.ts";
import { holds } from "../words.ts";

export interface Level {
  percent: number;
  /** "By 10", not "to 10". */
  isStep: boolean;
  /** A number with no "percent" after it. */
  isBare: boolean;
}

const NAMED_LEVELS: readonly [phrases: string, percent: number][] = [
  ["max|maximum|maximi[sz]e|highest|full|fullest|fully|brightest|loudest|fastest", 100],
  ["all the way up|up all the way|as (bright|loud|high|fast) as|(to|on|at) high", 100],
  ["min|minimum|lowest|dimmest|darkest|quietest|slowest|all the way down|down all the way|as (dim|low|quiet) as", 1],
  ["half|halfway|medium|middle|mid", 50],
  ["(to|on|at) low", 25],
  ["a quarter", 25],
  ["#number quarters", 75],
];

/** Whether the number at `at` is a level, as opposed to a time, a count or part of a name. */
export function isLevelAt(tokens: readonly Token[], at: number): boolean {
  if (tokens[at]?.kind !== "number" || precedes(tokens, at, "am|pm|oclock|of|kelvin|k|degrees|quarters|#number"))
    return false;
  if (precedes(tokens, at, "percent")) return true;
  if (Number(tokens[at]?.text) >= 1000 && !follows(tokens, at, "volume|speed|brightness( to)?")) return false;
  if (
    follows(
      tokens,
      at,
      "to|to the|by|level|setting|brightness|speed|volume|minus|(volume|level|brightness) of|(to|on)( the)? number",
    )
  )
    return true;
  // "Lights off at 7" names an hour, and "lamp 2" a lamp.
  const isSmall = Number(tokens[at]?.text) <= 12;
  if (follows(tokens, at, "at|on")) return !isSmall || holds(shapeOf(tokens), "volume|brightness|speed|sound");
  return tokens.length === 1 || (!isSmall && precedes(tokens, at, "$|please|brightness|speed|in|for|now|here|thanks?"));
}

/** The last level in the sentence. It may lie outside 0 to 100. */
export function readLevel(tokens: readonly Token[]): Level | undefined {
  const at = tokens.findLastIndex((_, index) => isLevelAt(tokens, index));
  const token = tokens[at];
  if (token?.kind === "number") {
    return {
      percent: Math.round(token.value) * (follows(tokens, at, "minus|negative") ? -1 : 1),
      isStep: !follows(tokens, at, "(to|at|on)( about| around| level)?"),
      isBare: !precedes(tokens, at, "percent"),
    };
  }
  const shape = shapeOf(tokens);
  const named = NAMED_LEVELS.find(([phrases]) => holds(shape, phrases));
  return named && { percent: named[1], isStep: holds(shape, "by (half|a quarter)"), isBare: false };
}

/** Which way a step goes, whatever intent was guessed: "up 20%" is not "to 20%". */
export function wayOf(level: Level, tokens: readonly Token[]): "up" | "down" | undefined {
  const shape = shapeOf(tokens);
  const [isUp, isDown] = [holds(shape, "up|increase|raise"), holds(shape, "down|decrease|reduce|lower")];
  return level.isStep && isUp !== isDown ? (isUp ? "up" : "down") : undefined;
}

export const isPercent = (value: number): boolean => value >= 0 && value <= 100;
export const OUT_OF_RANGE = "That goes from 0 to 100.";
