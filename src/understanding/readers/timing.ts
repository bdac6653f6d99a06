import type { Slots } from "../../../machines/decision.ts";
import { follows, precedes, shapeOf, type Token } from "../tokens.ts";
import { holds } from "../words.ts";
import { isLevelAt } from "./levels.ts";

export const LONGEST_SECONDS = 7 * 86_400;

const CONDITIONS =
  "when|whenever|during|bedtime|(week|work) ?(days?|ends?)|next (week|month)|until|till|unless|once|while|before|after(?! #duration)|as soon as|(?<!(love|like) it )if(?! (you|possible|thats|its not))|" +
  "in #number(?! percent)|in a (bit|while|moment|few|little|sec|second)|minutes?|hours?|seconds|soon|shortly|eventually|" +
  "(?<!from )now( \\S+)* #duration|#duration( \\S+)+ (?<!from )now|later|tomorrow|tonight|every (day|night|morning|evening)|daily|(at|in the|this) (night|morning|evening|afternoon)|" +
  "noon|midnight|sunset|sunrise|dusk|dawn|#number (am|pm|oclock)|\\d+:\\d+|(mon|tues|wednes|thurs|fri|satur|sun)days?";

/** When a command for a device or the volume is to be carried out. */
export function readTiming(tokens: readonly Token[], canUndo: boolean): { slots: Slots; caveat?: string } {
  const slots: Slots = {};
  let isBeyond = holds(shapeOf(tokens), CONDITIONS);
  for (const [at, token] of tokens.entries()) {
    if (token.kind === "number" && follows(tokens, at, "at") && !isLevelAt(tokens, at)) isBeyond = true;
    if (token.kind !== "duration") continue;
    const isDelay =
      follows(tokens, at, "(in|after|wait)( about| around| roughly| exactly| like)?") ||
      precedes(tokens, at, "from now");
    if (token.value > LONGEST_SECONDS || (isDelay && slots.delay_seconds)) isBeyond = true;
    else if (isDelay) slots.delay_seconds = token.value;
    else if (canUndo && follows(tokens, at, "for( the)?( next| about)?")) slots.for_seconds = token.value;
    else isBeyond = true;
  }
  return isBeyond ? { slots: {}, caveat: "I can do that now or after a delay, but not on a schedule." } : { slots };
}
