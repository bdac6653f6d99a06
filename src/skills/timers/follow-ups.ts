/** "Make it twelve", "add five" and "pause it", straight after a timer. */
import type { Action, Slots } from "../../../machines/decision.ts";
import { action } from "../../actions/skill.ts";
import { isLength } from "../../slots/durations.ts";
import { byPosition } from "../../slots/moving.ts";
import type { Sentence } from "../../slots/sentence.ts";
import { packed, type When } from "../../slots/when.ts";
import { name } from "./slots.ts";

const ABOUT_ONE = [
  "start_timer",
  "extend_timer",
  "restart_timer",
  "name_timer",
  "pause_timer",
  "resume_timer",
  "timer_status",
];
/** After "an hour", "make it two" is in hours, but "make it forty" is not. */
const MOST_BARE_HOURS = 9;

/** The last amount that is wanted. A bare number is in the unit of the length before it. */
function amountIn(sentence: Sentence, before = 60): number | undefined {
  const token = sentence.tokens.findLast((one, at) => "value" in one && !sentence.follows(at, "timers.unwanted"));
  if (!token || !("value" in token)) return undefined;
  const unit = before % 60 ? 1 : before % 3600 === 0 && token.value <= MOST_BARE_HOURS ? 3600 : 60;
  const seconds = Math.round(token.kind === "number" ? token.value * unit : token.value);
  return isLength(seconds) ? seconds : undefined;
}

const asksForMore = (sentence: Sentence): boolean => sentence.has("timers.more") || sentence.says("timers.bare_more");

/** The slots of a move, for "make it twenty" or "five more minutes" after a reminder or a command that was put off. */
export function changeOfWait(sentence: Sentence, last: When): Slots | undefined {
  const seconds = amountIn(sentence, last.in_seconds);
  if (!seconds || last.time || last.sun) return undefined;
  if (asksForMore(sentence)) return { by_seconds: sentence.has("timers.take_off") ? -seconds : seconds };
  return sentence.has("timers.corrected") ? { to: packed({ in_seconds: seconds }) } : undefined;
}

/** What picks out the timer that `last` was about. */
function pickAfter({ intent, slots }: Action): { length?: number; which: Slots } {
  const isChange = intent === "extend_timer" || intent === "restart_timer";
  const length =
    intent === "restart_timer"
      ? (slots.seconds ?? slots.start_seconds)
      : isChange
        ? slots.start_seconds
        : slots.seconds;
  const { position, id, newest } = slots;
  return { length: length as number | undefined, which: { name: slots.new_name ?? slots.name, position, id, newest } };
}

export function followUp(sentence: Sentence, last: Action): Action | undefined {
  const { language, text } = sentence;
  const { intent, slots } = last;
  const before = typeof slots.seconds === "number" ? Math.abs(slots.seconds) : undefined;
  const seconds = amountIn(sentence, before);
  if (intent === "snooze") return seconds && sentence.has("timers.corrected") ? action(intent, { seconds }) : undefined;
  if (!ABOUT_ONE.includes(intent) || slots.all) return undefined;
  const placed = byPosition(sentence);
  if (placed) return action(`${placed.verb}_timer`, { position: placed.position });
  const { length, which } = pickAfter(last);
  const next = language.which(text, "timers.follow_ups");
  if (next) return action(next, { ...which, [next === "restart_timer" ? "start_seconds" : "seconds"]: length });
  const new_name = language.pattern("moving.call_it").exec(text)?.groups?.name;
  if (new_name) return action("name_timer", { ...which, seconds: length, new_name });
  const extendBy = (change: number): Action =>
    action("extend_timer", { seconds: change, ...which, start_seconds: length });
  if (asksForMore(sentence)) {
    const change = amountIn(sentence, before && before % 3600 ? before : undefined);
    return change ? extendBy(sentence.has("timers.take_off") ? -change : change) : undefined;
  }
  if (!seconds) return undefined;
  if (sentence.has("timers.another"))
    return action("start_timer", { seconds, name: name.find?.(sentence, {}).values?.[0] });
  if (!sentence.has("timers.corrected")) return undefined;
  // After "add five minutes", "no, ten" corrects what was added.
  if (intent === "extend_timer" && before && !sentence.has("moving.change_it"))
    return extendBy(Math.sign(Number(slots.seconds)) * (seconds - before));
  return action("restart_timer", { seconds, ...which, start_seconds: length });
}
