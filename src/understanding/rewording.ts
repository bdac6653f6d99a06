/** Puts the many ways of saying a few things into one, so that the tiers need to know only that one. */
import { VERBS } from "./language.ts";
import { shapeOf, type Token, wordToken } from "./tokens.ts";

const CHATTER =
  "well|so|ok|okay|alright|like|you know|actually|yeah|yes|oi|hey|hold on|hang on|good (?:night|morning|evening)|" +
  "no(?= turn| switch| set)|(?:please )?(?:dont|do not) forget to";
const OPENS_ORDER = `${[...VERBS].join("|")}|can|could|would|please|just|id?|all|lights|#device|#place`;
const SWITCH = "(?:turn|switch|shut|dim)";
/** An exception needs something to be an exception to. */
const AFTER_MANY = "(?<=(?:^| )(?:all|every\\w*|lights?|lamps?|fans?|#place|#device) (?:\\S+ )*)";
const THING = "(?:\\S+ ){0,3}?(?:#device|#place|lights?|lamps?|fans?|ones)";

/** A pattern over the sentence's shape, and what replaces it. "$1" keeps the tokens of a group. */
const REWORDINGS = (
  [
    [`^(?:(?:${CHATTER}) )+(${OPENS_ORDER})`, "$1"],
    ["as well as|along with|together with", "and"],

    // How things are now is no part of the order.
    ["^(?:im|i am|we are) (?:going|heading|off) to (?:the |my )?#place (\\S+)", "im leaving $1"],
    ["from (?:on|off) to (on|off)", "$1"],
    [`(?<=${SWITCH} .*)(lights?|lamps?|fans?) (?:that|which) (?:is|are)(?: still)? (?:on|off)$`, "$1"],
    [`^(${THING}) (?:is|are)(?: still)? (?:on|off)(?: so| please)* (${SWITCH}) (?:it|them)`, "$2 $1"],
    ["(is|are) up too (?:high|far|much)", "$1 too high"],
    ["(is|are) (?:down too (?:low|far|much)|way down)", "$1 too low"],

    [`^(?:except|apart from|other than)(?: for)? (.+?) ((?:${SWITCH}|set|make|all) .*)$`, "$2 except $1"],
    [`${AFTER_MANY}(?:but |and )?(?:leave|keep|leaving|keeping) (${THING})(?: on| off| alone)?$`, "except $1"],
    [
      `${AFTER_MANY}(?:(?:but |and |that is |that are |(?<!is |are ))not|without|minus|save(?: for)?|bar|barring|skip|ignoring|(?:but )?dont touch|` +
        "with the exception of) (the|my|in|#device|#place)",
      "except $1",
    ],
    ["everything else", "everything except them"],
    ["all (?:the )?other (lights|lamps|fans)", "all the $1 except them"],

    [`^(?:give me|wait) (#duration) (?:and )?(?:then )?(${SWITCH})`, "in $1 $2"],
    [`(?<=${SWITCH} .*)(#duration) later`, "in $1"],
    [`(?:set|start) a timer to (${SWITCH})`, "$1"],
    [`(?:set|start) a timer for (#duration) to (${SWITCH})`, "in $1 $2"],
    [`^(?:keep|leave|have) (${THING} (?:on|off) for #duration)`, "turn $1"],

    [
      "^(cancel|stop|delete|pause|resume|turn off) (.+) and ((?:the|my|all)(?: \\S+){0,3} (?:timers?|alarms?))$",
      "$1 $2 and $1 $3",
    ],
    ["^(cancel|stop|delete|pause|resume) the (\\S+) and (\\S+) timers$", "$1 the $2 timer and $1 the $3 timer"],
  ] as const
).map(([from, to]) => ({ from: new RegExp(`(?<![^ ])(?:${from})(?![^ ])`, "d"), to: to.split(" ") }));

export function reworded(said: readonly Token[]): readonly Token[] {
  return REWORDINGS.reduce((tokens, { from, to }) => {
    const shape = shapeOf(tokens);
    const spans = from.exec(shape)?.indices;
    if (!spans) return tokens;
    const tokenAt = (offset: number): number => shape.slice(0, offset).split(" ").length - 1;
    const range = (group: number): [number, number] => {
      const [start = 0, end = 0] = spans[group] ?? [];
      return [tokenAt(start), tokenAt(end) + 1];
    };
    const [start, end] = range(0);
    const replacement = to.flatMap((word) =>
      word.startsWith("$") ? tokens.slice(...range(Number(word.slice(1)))) : [wordToken(word)],
    );
    return tokens.toSpliced(start, end - start, ...replacement);
  }, said);
}
