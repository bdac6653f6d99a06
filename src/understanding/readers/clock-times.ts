/** Times of day and days of the week, read from the words of a sentence. */
import { type Slots, WEEKDAYS, type Weekday } from "../../../machines/decision.ts";
import { holds } from "../words.ts";

const TIME = new RegExp(
  "(?<![^ ])(?:(?<offset>half|quarter|\\d+ minutes?|(?<!from )(?:5|10|20|25)|\\d+(?= past)) (?<way>past|after|to|till|before) |(?<half>half) )?" +
    "(?<hour>noon|midday|midnight|\\d{1,4})(?:[:.](?<exact>\\d\\d)| (?:oh|o|0) (?<unit>\\d)| (?<minute>[0-5]\\d))?" +
    "(?<oclock> oclock)?(?: (?<mark>am|pm|noon|midnight))?(?![^ ])(?! (?:minutes?|mins?|seconds?|hours?|days?|weeks?|st|nd|rd|th)\\b)",
  "g",
);

export interface ClockTime extends Pick<Slots, "either_half"> {
  time: string;
}

function halfOfDay(text: string, hour: number): "am" | "pm" | undefined {
  if (holds(text, "mornings?")) return "am";
  if (holds(text, "afternoons?|evenings?")) return "pm";
  if (holds(text, "tonight|nights?")) return hour === 12 || hour < 5 ? "am" : "pm";
  return holds(text, "wake|get (me )?up|be up") && hour >= 4 && hour <= 11 ? "am" : undefined;
}

/** A bare number is a time only where one would stand: not in "set 2 alarms" or "another 1 for". */
function standsAsTime(before: string, after: string): boolean {
  if (holds(after, "^(alarms|for|at|more|of)")) return false;
  return (
    before === "" ||
    holds(before, "(at|for|to|by|around|about|from|and|alarm|my|the|up|past)$") ||
    holds(after, "^in the")
  );
}

/** `sentence` may say which half of the day is meant, where `text` is only a part of it. */
export function readClockTimes(text: string, sentence = text): ClockTime[] {
  return [...text.matchAll(TIME)].flatMap((match): ClockTime[] => {
    const { offset, way, half, hour: head = "", exact, unit, minute: spoken, oclock, mark } = match.groups ?? {};
    const isNamed = !/\d/.test(head);
    const isJoined = !isNamed && head.length > 2;
    const isMarked = isNamed || Boolean(offset ?? half ?? exact ?? unit ?? spoken ?? oclock ?? mark);
    const [before, after] = [text.slice(0, match.index), text.slice(match.index + match[0].length)];
    if (!isMarked && !standsAsTime(before.trim(), after.trim())) return [];

    const hour = isNamed ? 12 : Number(isJoined ? head.slice(0, -2) : head);
    const minute = Number(isJoined ? head.slice(-2) : (exact ?? unit ?? spoken ?? 0));
    if (hour > 23 || minute > 59) return [];
    const word = isNamed ? head : mark;
    const said = word && (word === "am" || word === "midnight" ? "am" : "pm");
    const is24 = hour > 12 || hour === 0 || (head.startsWith("0") && !said);
    const side = said || halfOfDay(text, hour) || halfOfDay(sentence, hour);
    const shift = offset === "half" || half ? 30 : offset === "quarter" ? 15 : Number.parseInt(offset ?? "0", 10);
    const start = (is24 ? hour : (hour % 12) + (side === "pm" ? 12 : 0)) * 60 + minute;
    const span = is24 || side ? 1440 : 720;
    const total = (((start + (holds(way ?? "", "to|till|before") ? -shift : shift)) % span) + span) % span;
    const time = [Math.floor(total / 60), total % 60].map((part) => `${part}`.padStart(2, "0")).join(":");
    return [span === 720 ? { time, either_half: true } : { time }];
  });
}

const DAY = "(mon|tue|wed|thu|fri|sat|sun)(?:s|nes|rs|ur)?days?";

function weekdaysIn(text: string): Weekday[] {
  const days = new Set([...text.matchAll(new RegExp(`\\b${DAY}\\b`, "g"))].map((match) => match[1]));
  const span = new RegExp(`${DAY} (?:to|through|thru|till|until) ${DAY}`).exec(text);
  const [first = 0, last = 0] = [span?.[1], span?.[2]].map((day) => WEEKDAYS.indexOf(day as Weekday));
  return WEEKDAYS.filter(
    (day, at) =>
      days.has(day) ||
      (span && (at - first + 7) % 7 <= (last - first + 7) % 7) ||
      holds(text, at < 5 ? "week ?days?|work ?days?|working days?" : "week ?ends?"),
  );
}

/** The days of an alarm: one entry if it repeats, else one for each day that it rings on. */
export function readDays(text: string): Pick<Slots, "day" | "days">[] {
  const [wanted = "", spared = ""] = text.split(/ (?:except|but|apart from) /);
  const named = weekdaysIn(wanted);
  const isDaily = holds(wanted, "daily|everyday|(every|each) (day|morning|night|evening)|all (days|week)");
  const repeats =
    holds(wanted, "every|each|weekly|repeating|recurring|\\w+days|weekends|week ?day|through|thru") || named.length > 2;
  if (isDaily || (repeats && named.length)) {
    return [{ days: (named.length ? named : [...WEEKDAYS]).filter((day) => !weekdaysIn(spared).includes(day)) }];
  }
  if (named.length) return named.map((day) => ({ day }));
  if (holds(text, "tomorrows?")) return [{ day: "tomorrow" }];
  return holds(text, "todays?|this (afternoon|evening)") ? [{ day: "today" }] : [];
}
