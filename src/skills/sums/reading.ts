/** Finds a sum, or what is to be converted, in a sentence. */
import type { Language } from "../../language/language.ts";
import type { Sentence } from "../../slots/sentence.ts";
import { parseSum, valueOfSum } from "./arithmetic.ts";
import { converted, isByDensity, isTime, isVolume, kindOf, unitsOf } from "./units.ts";

type Words = Pick<Sentence, "text" | "language">;

/** Turns "2 million", "3 quarters" and "1 and a half" into one term each. */
const withTerms = ({ text, language }: Words): string => language.rewritten(text, "sums.terms");

/** The sum, if all the numbers of the sentence are in it, and the words around it. */
export function readSum(sentence: Words): { expression: string; rest: string } | undefined {
  const { language } = sentence;
  const text = language.rewritten(withTerms(sentence), "sums.notation");
  const match = language.pattern("sums.expression").exec(text);
  if (!match) return undefined;
  const rest = text.replace(match[0], "");
  const sum = parseSum(match[0]);
  return typeof sum === "object" && !/\d/.test(rest) ? { expression: match[0], rest } : undefined;
}

/** "And times two" goes on from the last answer. */
export function readNextStep({ text, language }: Sentence, last: string): string | undefined {
  const sum = parseSum(last);
  const step = language.rewritten(text, "sums.goes_on");
  if (sum === undefined || !step.includes("@")) return undefined;
  const next = readSum({ language, text: step.replace("@", `${Number(valueOfSum(sum).toPrecision(12))}`) });
  return next && !next.rest.trim() ? next.expression : undefined;
}

interface Mention {
  id: string;
  at: number;
  end: number;
  amount?: number;
}

const patterns = new Map<Language, RegExp>();

/** One group for each unit, in the order of the pack. */
function unitPattern(language: Language): RegExp {
  const groups = Object.entries(unitsOf(language)).map(
    ([id, names]) => `(?<${id}>${names.toReversed().join("|").toLowerCase()})`,
  );
  return new RegExp(language.compiled(groups.join("|")), "g");
}

function mentionsIn(text: string, language: Language): Mention[] {
  return [...text.matchAll(patterns.getOrInsertComputed(language, unitPattern))].map(
    ({ 0: words, index: at, groups = {} }) => {
      const term = language.pattern("units.amount", "end").exec(text.slice(0, at).trim())?.groups?.amount;
      const sum = term === undefined ? undefined : parseSum(language.rewritten(term, "units.amount_words"));
      const id = `${Object.keys(groups).find((name) => groups[name])}`;
      return { id, at, end: at + words.length, amount: sum === undefined ? undefined : valueOfSum(sum) };
    },
  );
}

export interface Conversion {
  amount: number;
  from: string;
  to: string;
  ingredient?: string;
}

/** "What about five?" and "and in grams?" change the last conversion. */
export function readNextConversion(sentence: Sentence, last: Conversion): Conversion | undefined {
  const { language } = sentence;
  const { term, words } = language.pattern("units.follow_up").exec(withTerms(sentence))?.groups ?? {};
  const [unit] = mentionsIn(words ?? "", language);
  const sum = term === undefined ? undefined : parseSum(term);
  if (words ? unit?.at !== 0 || unit.end < words.length : sum === undefined) return undefined;
  const next = sum === undefined ? { to: `${unit?.id}` } : { amount: valueOfSum(sum), from: unit?.id ?? last.from };
  return { ...last, ...next };
}

export function readConversion(sentence: Sentence): Conversion | undefined {
  const { language } = sentence;
  const text = language.rewritten(withTerms(sentence), "units.plain");
  const mentions = mentionsIn(text, language);
  const isAsked = ({ at }: Mention): boolean => language.holds(text.slice(0, at).trim(), "units.before_asked", "end");
  const given = mentions.filter(({ amount }) => amount !== undefined);
  const source = given[0] ?? mentions.find((one) => !isAsked(one));
  const target =
    mentions.find((one) => one.id !== source?.id && !given.includes(one)) ??
    (mentions.length === 2 && given.length === 1 ? mentions.find((one) => one !== source) : undefined);
  if (!source || !target) return undefined;
  const rest = mentions.reduceRight((left, { at, end }) => left.slice(0, at) + left.slice(end), text);
  // Days and hours come up in all sorts of questions.
  if ([source.id, target.id].some(isTime) && !language.holds(rest, "units.only_frame")) return undefined;
  const ingredient = Object.keys(language.entry("units.densities")).find((name) => language.compiled(name).test(text));
  // Beside cups, plain ounces are fluid ones.
  const [from = "", to = ""] = [source.id, target.id].map((id, _, both) =>
    id === "ounce" && !ingredient && both.some(isVolume) ? "US_fluid_ounce" : id,
  );
  // "5 feet 10 inches" is one length.
  const more = given
    .slice(1)
    .map(({ amount = 0, id }) => (kindOf(id) === kindOf(source.id) ? converted(amount, id, source.id) : undefined));
  const amount = more.reduce<number>((sum, part) => sum + (part ?? Number.NaN), source.amount ?? 1);
  if (!Number.isFinite(amount) || converted(amount, from, to) === undefined) return undefined;
  const needsDensity = isByDensity(from, to);
  const other = needsDensity ? language.pattern("units.other_ingredient").exec(text)?.groups?.name : undefined;
  return { amount, from, to, ingredient: needsDensity ? (ingredient ?? other) : undefined };
}
