/** The shape of a whole sentence: who is addressed, what is taken back or forbidden, and where its parts end. */
import { ADDRESSES, PLAIN_WORDS, VERBS } from "./language.ts";
import { isLevelAt } from "./readers/levels.ts";
import { readTiming } from "./readers/timing.ts";
import { follows, precedes, shapeOf, type Token } from "./tokens.ts";
import { holds, textOf, type Word } from "./words.ts";

/** Drops "hey Pika" at the start and "Pika" at the end, but not the start of "computer fan on". */
export function withoutAddress(tokens: readonly Token[], ownName: string): readonly Token[] {
  const isName = (token?: Token): boolean =>
    token?.kind === "word" && (ADDRESSES.has(token.text) || token.text === ownName);
  const first = holds(tokens[0]?.text ?? "", "hey|hi|hello|ok|okay") ? 1 : 0;
  const mayBeThing = (at: number): boolean => tokens[at]?.text === "computer" && !tokens[at + 1]?.afterPause;
  const isOpening =
    isName(tokens[first]) &&
    !(mayBeThing(first) && precedes(tokens, first, "on|off|fan|#device|plug|socket|light|lamp"));
  const last = tokens.length - 1;
  const isClosing =
    isName(tokens[last]) &&
    (tokens[last]?.afterPause || (!mayBeThing(last) && !follows(tokens, last, "the|my|a|is|of|about")));
  const rest = tokens.slice(isOpening ? first + 1 : 0, isClosing ? last : undefined);
  return rest.length ? rest : tokens;
}

const RETRACTION =
  /(?<![^ ])(?:never ?mind|forget (?:about )?(?:it|that)|(?:cancel|scratch) that(?=$| turn| switch| set))(?: that| then| please| thanks)*(?![^ ])/g;

const BEGUN_ORDER = "turn|switch|set|start|dim|make|cancel|wake|lights?";
const LAST_WORD =
  "cancel(?: it)?|stop|no|dont(?: do (?:it|that)| bother)?|(?:just|only) (?:kidding|joking)|ignore that";

/** In "turn on the fan, no wait", the end takes the order back. In "make the fan stop", it does not. */
function endsInSecondThought(words: readonly Word[]): boolean {
  return words.some(({ text, afterPause }, at) => {
    if (!afterPause && !holds(text, "actually|wait|oh|just")) return false;
    const isLast = holds(textOf(words.slice(at)), `^((actually|wait|oh|no|sorry) )*(${LAST_WORD})( wait| sorry)?$`);
    return isLast && at > 1 && holds(textOf(words.slice(0, at)), `^(\\S+ ){0,2}(${BEGUN_ORDER})`);
  });
}

/** What is left after the last "never mind", if there is one. */
export function afterRetraction(words: readonly Word[]): readonly Word[] | undefined {
  if (endsInSecondThought(words)) return [];
  const text = textOf(words);
  const match = [...text.matchAll(RETRACTION)].at(-1);
  if (!match) return undefined;
  const before = text.slice(0, match.index).trim();
  // "Who recorded Nevermind" takes nothing back.
  const start = before ? before.split(" ").length : 0;
  if (before && !words[start]?.afterPause && !holds(before, `${BEGUN_ORDER}|actually|no|oh`)) {
    return undefined;
  }
  return words.slice(start + match[0].split(" ").length);
}

const FORBIDDEN_VERBS =
  "turn|switch|set|put|dim|brighten|toggle|make(?! (a|any) (sound|noise))|change|start|stop|cancel|pause|resume|add|mute|unmute|raise|" +
  "lower|increase|decrease|activate|deactivate|shut|kill|delete|remove|touch|power|flip|cut";

/** "Don't turn on the light." */
export function isProhibition(tokens: readonly Token[]): boolean {
  const negation =
    "(?<!why )(dont|do not|never|not to|no need to|(should|must|will|would|can|could you|can you|lets|rather|better) not|shouldnt|mustnt|didnt)";
  return holds(shapeOf(tokens), `${negation}( (you|ever|want|need|have|to|please|just|yet|say))* (${FORBIDDEN_VERBS})`);
}

const MOST_REMARKS = 3;
const REMARK = "^(so (that )?(i|we)|because|im|i am|its|it is|we are|i cant)";
/** With one of these, a remark may bear on what is done, where or when. */
const BEARS_ON_ORDER = "#\\w+|lights?|lamps?|fans?|(in|on|at) (the|my|a)|not|no|dont|but|kidding|joking|wrong|to$";

/** The orders that are left of "it's hot, turn on the fan" or "lights on so I can read" without the remark. */
export function withoutRemark(tokens: readonly Token[]): Token[][] {
  const isIdle = (part: Token[]): boolean =>
    holds(shapeOf(part), REMARK) &&
    !holds(shapeOf(part), BEARS_ON_ORDER) &&
    !holds(shapeOf(part), `${FORBIDDEN_VERBS}|${PREDICATES}`) &&
    !readTiming(part, false).caveat;
  return tokens
    .flatMap(({ afterPause }, at) => {
      const [before, after] = [tokens.slice(0, at), tokens.slice(at)];
      if (isIdle(after)) return [before];
      return (afterPause || follows(tokens, at, "so")) && isIdle(before) ? [after] : [];
    })
    .filter((order) => order.length > 1 && !holds(shapeOf(order), "it|them|that|time|date|day"))
    .slice(0, MOST_REMARKS);
}

const PREDICATES =
  "off|out|up|down|on(?! (the|my|#place|\\w+days?|weekends?))|(turn|switch|put) on|#color|#warmth|toggle|dim|brighten|brighter|dimmer|" +
  "mute|unmute|activate|deactivate|kill|timers?|alarms?|volume|wake|time|date|max|maximum|full|half";

function saysWhatToDo(tokens: readonly Token[]): boolean {
  return holds(shapeOf(tokens), PREDICATES) || tokens.some((_, at) => isLevelAt(tokens, at));
}

/** Whether it opens like an order or a question of its own. */
export function opensWithVerb(tokens: readonly Token[]): boolean {
  const first = tokens.find(
    ({ text }) => VERBS.has(text) || !holds(text, "and|then|also|please|can|could|would|you|now|just"),
  );
  return first?.kind === "word" && VERBS.has(first.text);
}

function namesSomething(tokens: readonly Token[]): boolean {
  return tokens.some(
    ({ kind, text }) =>
      kind === "device" || kind === "place" || holds(text, "lights?|lamps?|fans?|it|them|timer|alarm|volume"),
  );
}

/** Cuts "turn off the light and start the fan" in two, but not "turn off the light and the fan". */
export function toClauses(tokens: readonly Token[]): Token[][] {
  const pieces: Token[][] = [[]];
  for (const [at, token] of tokens.entries()) {
    const isWord = token.kind === "word";
    const isJoint = isWord && holds(token.text, "and|then|also|but") && !follows(tokens, at, "and|then");
    const isFreshVerb =
      isWord &&
      holds(token.text, "turn|set|dim") &&
      follows(tokens, at, "lights?|fans?|#device|#place|on|off|#duration");
    const isFresh = isFreshVerb && holds(shapeOf(tokens.slice(at, at + 4)), "^\\w+( on| off)? (the|a|an|my|all)");
    // "Fan on lights off" has neither verbs nor a pause.
    const isNextPair =
      follows(tokens, at, "(lights?|fans?|#device) (on|off)") &&
      precedes(tokens, at - 1, "(#place )?(lights?|fans?|#device) (on|off)");
    if (isJoint || isFresh || isNextPair || (token.afterPause && !follows(tokens, at, "and|then|but"))) pieces.push([]);
    pieces.at(-1)?.push(token);
  }
  const clauses: Token[][] = [];
  for (const piece of pieces.filter(({ length }) => length > 0)) {
    const last = clauses.at(-1);
    const isWhole = last && (saysWhatToDo(last) || (opensWithVerb(last) && opensWithVerb(piece) && last.length > 2));
    const hasContent = piece.some(({ text }) => !PLAIN_WORDS.has(text) || holds(text, "it|them|time"));
    const isException = holds(shapeOf(piece), "^but") && !opensWithVerb(piece.slice(1)) && !isProhibition(piece);
    const standsAlone =
      hasContent && (opensWithVerb(piece) || isProhibition(piece) || (saysWhatToDo(piece) && namesSomething(piece)));
    if (!last || (isWhole && standsAlone && !isException)) clauses.push(piece);
    else last.push(...piece);
  }
  return clauses.map((clause, at) =>
    at ? clause.slice(clause.findIndex(({ text }) => !holds(text, "and|then|also|but"))) : clause,
  );
}
