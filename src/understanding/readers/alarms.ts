import type { Intent, Slots } from "../../../machines/decision.ts";
import { shapeOf, type Token } from "../tokens.ts";
import { holds, textOf } from "../words.ts";
import { readClockTimes, readDays } from "./clock-times.ts";
import { action, type Plan, type Reader } from "./reader.ts";
import { ONLY_NOW, readTimer } from "./timers.ts";

const DATES =
  "january|february|march|april|june|july|august|september|october|november|december|may \\d+|of may|\\d+ (st|nd|rd|th)|" +
  "(next|every other) (week|month|year)|day after|\\d+ (days|weeks)|\\d+/\\d+";
const TIME_WORDS =
  "\\w+days?|todays|tomorrows?|tonight|weekends?|morning|afternoon|evening|night|am|pm|oclock|noon|midnight|half|quarter|past|\\d+:\\d+";

/** "Push my alarm back ten minutes" has a length too. */
const NO_NEW_TIMER = "(at|by) #duration|tomorrow|back|forward|later|earlier|push|move|delay|postpone";

/** One set of slots for each time and day in the sentence. */
export function readAlarmSlots(text: string): Slots[] {
  const parts = text.split(" and ").filter((part) => readClockTimes(part).length);
  const timed = parts.length > 1 ? parts : [text];
  return timed.flatMap((part) => {
    const days = [readDays(part), readDays(text), [{}]].find((found) => found.length) ?? [];
    const time = readClockTimes(part, text).at(-1);
    return (time ? days : days.slice(0, 1)).map((day) => ({ ...time, ...day }));
  });
}

function readAlarm(intent: Intent, tokens: readonly Token[]): Plan {
  const text = textOf(tokens);
  const slots = readAlarmSlots(text);
  const times = readClockTimes(text);
  const understood = text.split(" ").filter((word) => holds(word, TIME_WORDS));
  if (intent === "alarm_status") return { actions: [action(intent, slots[0])], understood };
  const caveat = holds(text, DATES) ? "I only know times and weekdays." : undefined;
  if (intent === "cancel_alarm") {
    const all = (holds(text, "all|every alarm|both|alarms") && !times.length) || undefined;
    // "My morning alarms" are not all of them.
    const doubtful = all && holds(text, "morning|afternoon|evening|night|early|after|before|week");
    const actions = slots.map((one) => action(intent, { ...one, all }));
    const isDelayed = holds(shapeOf(tokens), "(in|after) #duration");
    return { actions, caveat: isDelayed ? ONLY_NOW : caveat, doubtful, understood };
  }
  const actions = slots.map((one) => action(intent, one));
  if (times.length === 2 && holds(text, "(change|move|switch|reset|update) .* to")) {
    return { actions: [action("cancel_alarm", { ...times[0] }), ...actions], caveat, understood };
  }
  const isRelative = holds(shapeOf(tokens), "#duration (before|after|earlier|later|ahead|prior)");
  const isElsewhere = holds(text, "utc|gmt|[ecmp][sd]t|(am|pm|oclock|\\d+)( [a-z]+){1,2} time$");
  return { actions, caveat, understood, doubtful: isRelative || isElsewhere || times.length > slots.length };
}

/** A length makes a timer and a time of day makes an alarm, whichever word was used. */
export const readTimerOrAlarm: Reader = (intent, tokens) => {
  const shape = shapeOf(tokens);
  const hasLength = holds(shape, "#duration(?! (before|after|earlier|ahead|prior|past|to #number))");
  const hasTime = holds(shape, "am|pm|oclock|noon|midnight|morning") && readClockTimes(textOf(tokens)).length > 0;
  const sparesOne = holds(shape, "(all|every|timers|alarms) (\\S+ )*(except|but|besides|apart|other than|keep|leave)");
  if (sparesOne && /^(cancel|pause|resume)/.test(intent)) {
    return { actions: [action(intent, { all: true })], caveat: "I can't leave one out." };
  }
  if (intent === "start_timer" && hasTime && !hasLength) return { ...readAlarm("set_alarm", tokens), doubtful: true };
  if (intent === "set_alarm" && hasLength && !hasTime) {
    return { ...readTimer("start_timer", tokens), ...(holds(shape, NO_NEW_TIMER) && { doubtful: true }) };
  }
  return intent.includes("alarm") ? readAlarm(intent, tokens) : readTimer(intent, tokens);
};
