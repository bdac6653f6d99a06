const UNIT_SECONDS: Readonly<Record<string, number>> = { d: 86_400, h: 3600, m: 60, s: 1 };
const FRACTIONS: Readonly<Record<string, number>> = { half: 0.5, quarter: 0.25, "3 quarters": 0.75, couple: 2 };

const PART = new RegExp(
  "^(?:(?:a )?(?<fraction>half|quarter|3 quarters|couple)(?: of)?(?: an?)?|(?<count>\\d+(?:\\.\\d+)?|an?|next|another))" +
    "(?: and (?:a )?(?<before>half|quarter))?(?: more| extra)?" +
    " (?<unit>days?|hours?|hrs?|h|minutes?|mins?|m|seconds?|secs?|s)" +
    "(?: and (?:a |(?=3))(?<after>half|quarter|3 quarters)(?! (?:of|hour|minute)))?(?= |$)",
);

/** Reads a length of time at the start of `words`: "an hour and a half", "1 hour 15 minutes and 30 seconds". */
export function readDuration(words: readonly string[]): { seconds: number; length: number } | undefined {
  let seconds = 0;
  let length = 0;
  let lastUnit = Number.POSITIVE_INFINITY;
  for (;;) {
    const from = length > 0 && words[length] === "and" ? length + 1 : length;
    const part = PART.exec(words.slice(from, from + 10).join(" "));
    const { fraction = "", count = "", before = "", after = "", unit = "" } = part?.groups ?? {};
    const size = UNIT_SECONDS[unit.charAt(0)];
    // "A second alarm" and "a day" are seldom lengths.
    const isIdiom = /^[a-z]/.test(count) && (unit === "second" || unit === "day");
    // "100m" and "80s" are lengths only in the likes of "1h 30m".
    const isUnclear = length === 0 && (unit === "m" || unit === "s");
    if (!part || !size || size >= lastUnit || isIdiom || isUnclear) break;
    const whole = FRACTIONS[fraction] ?? (/^\d/.test(count) ? Number(count) : 1);
    seconds += (whole + (FRACTIONS[before] ?? 0) + (FRACTIONS[after] ?? 0)) * size;
    length = from + part[0].split(" ").length;
    lastUnit = size;
  }
  if (length === 0) return undefined;
  // "An hour 15" leaves out the minutes.
  const rest = /^(?:and )?([1-5]?\d)(?= timer| please|$)/.exec(words.slice(length, length + 3).join(" "));
  if (rest && (lastUnit === 3600 || lastUnit === 60)) {
    seconds += (Number(rest[1]) * lastUnit) / 60;
    length += rest[0].split(" ").length;
  }
  return { seconds: Math.round(seconds), length };
}

export function sayDuration(seconds: number): string {
  const whole = Math.abs(seconds);
  const parts = { hour: Math.floor(whole / 3600), minute: Math.floor(whole / 60) % 60, second: whole % 60 };
  return Object.entries(parts)
    .filter(([, count]) => count > 0)
    .map(([unit, count]) => `${count} ${unit}${count === 1 ? "" : "s"}`)
    .join(" ");
}
