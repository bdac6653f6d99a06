import type { Intent, Slots } from "../../../machines/decision.ts";
import { PLAIN_WORDS, VERBS, wordSet } from "../language.ts";
import { follows, precedes, shapeOf, type Token } from "../tokens.ts";
import { holds, textOf } from "../words.ts";
import { action, type Plan } from "./reader.ts";
import { LONGEST_SECONDS } from "./timing.ts";

const NOT_NAMES = wordSet(`
  timer timers countdown alarm new another brand quick first second third long current running active named called status left
  remaining begin run program launch initiate extend lengthen prolong shorten reduce subtract take cut clear end scrap
  abort dismiss forget drop disable hold freeze suspend halt continue unpause unfreeze restart keep check list hows many
  rid when moment while minute minutes hour hours seconds setting starting setup last next
`);
const LONGEST_NAME = 4;

function isNameWord(token: Token | undefined): boolean {
  if (!token || token.kind === "duration" || /^\d/.test(token.text)) return false;
  return !PLAIN_WORDS.has(token.text) && !NOT_NAMES.has(token.text) && !VERBS.has(token.text);
}

/** The words of a name that starts at `from`, going forwards or backwards. */
export function nameFrom(tokens: readonly Token[], from: number, step: 1 | -1 = 1): string | undefined {
  const name: Token[] = [];
  for (let at = from; isNameWord(tokens[at]) && name.length < LONGEST_NAME; at += step) {
    name.push(...tokens.slice(at, at + 1));
  }
  return textOf(step > 0 ? name : name.reverse()) || undefined;
}

function readName(tokens: readonly Token[]): string | undefined {
  const after = (phrases: string): string | undefined =>
    tokens.map((_, at) => (follows(tokens, at, phrases) ? nameFrom(tokens, at) : undefined)).find(Boolean);
  const timer = tokens.findIndex((token) => holds(token.text, "timers?"));
  return (
    after("(named|called|label+ed|(name|call) it)( the)?") ??
    nameFrom(tokens, timer - 1, -1) ??
    after("for( the| my)?|left on( the| my)?")
  );
}

const isLength = (seconds: number): boolean => seconds > 0 && seconds <= LONGEST_SECONDS;
export const ONLY_NOW = "I can only do that now.";
const BAD_LENGTH = "A timer runs for a second up to a week.";

export function readTimer(intent: Intent, tokens: readonly Token[]): Plan {
  const shape = shapeOf(tokens);
  const name = readName(tokens);
  const understood = name?.split(" ");
  const lengths = tokens.flatMap((token, at) => (token.kind === "duration" ? [{ at, seconds: token.value }] : []));
  const plan = (slots: Slots, rest: Partial<Plan> = {}): Plan => ({
    actions: [action(intent, { ...slots, name })],
    understood,
    ...rest,
  });

  if (intent === "start_timer") {
    if (!lengths.length) return plan({});
    if (holds(shape, "minus #duration") || !lengths.every(({ seconds }) => isLength(seconds))) {
      return plan({}, { reason: BAD_LENGTH });
    }
    // Two lengths with no "and" between them are a correction or a delay, and a stray number is half a length.
    const isList = holds(shape, "#duration( \\w+)? and");
    if (holds(shape, "change (the|my) (\\S+ ){0,2}timer to #duration") && lengths.length === 1) {
      return {
        actions: [action("cancel_timer", { name }), ...plan({ seconds: lengths[0]?.seconds }).actions],
        understood,
      };
    }
    const actions = (isList ? lengths : lengths.slice(-1)).map(({ seconds }) => action(intent, { seconds, name }));
    const hasStrayNumber = holds(
      shape,
      "#number( to| or)? #duration|#duration( and)? #number|#number timers|\\d+/\\d+",
    );
    return { actions, understood, doubtful: (lengths.length > 1 && !isList) || hasStrayNumber };
  }
  if (intent === "extend_timer") {
    const picksTimer = ({ at }: { at: number }): boolean =>
      precedes(tokens, at, "timer") || follows(tokens, at, "timer for");
    const change =
      lengths.find((length) => !picksTimer(length)) ??
      (holds(shape, "timer for #duration") ? lengths.at(-1) : undefined);
    const start_seconds = lengths.find((length) => length !== change)?.seconds;
    if (!change || !isLength(change.seconds)) return plan({ start_seconds }, { reason: change && BAD_LENGTH });
    const takesOff = holds(
      shape,
      "take|remove|subtract|cut|knock|shave|shorten|decrease|reduce|shorter|less|minus|deduct",
    );
    return plan({ seconds: takesOff ? -change.seconds : change.seconds, start_seconds });
  }
  const picked = lengths.find(({ at }) => !follows(tokens, at, "in|after"));
  const all = holds(shape, "all|every|both|timers") && !name && !picked;
  const caveat = lengths.length && !picked ? ONLY_NOW : undefined;
  return plan({ seconds: picked?.seconds, all: all || undefined }, { caveat });
}
