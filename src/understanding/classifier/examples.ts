/** Draws sentences from the examples in assets/languages/en. The same files always give the same sentences. */
import othersFile from "../../../assets/languages/en/others.toml";
import { sampleSentence, seededRandom } from "../../grammar/sample.ts";
import { parseTemplate, type Scope } from "../../grammar/template.ts";
import type { DeviceInfo } from "../../home/device.ts";
import { settingsSchema } from "../../settings/schema.ts";
import { compileKnowledge } from "../knowledge.ts";
import { LANGUAGE, linesOf, type Names, VERBS } from "../language.ts";
import { reworded } from "../rewording.ts";
import { toTokens } from "../tokens.ts";
import { toWords } from "../words.ts";
import { plainSentence } from "./features.ts";
import type { Label } from "./head.ts";

export interface Example {
  label: Label;
  text: string;
}

const others: Names & { near_misses: string; examples: string } = othersFile;

const TRAINING_HOME: DeviceInfo[] = [
  { name: "Lantern", aliases: [], kind: "light", room: "Kitchen" },
  { name: "Ventilator", aliases: [], kind: "fan", room: "Bedroom", floor: "Upstairs" },
  { name: "Relay", aliases: [], kind: "switch", room: "Living Room" },
];

/** Each line with its label, and how many sentences it gives at full size. */
function exampleLines(): [Label, string, number][] {
  const lines = (label: Label, templates: string[], draws: number): [Label, string, number][] =>
    templates.map((template) => [label, template, draws]);
  return [
    ...[...LANGUAGE.values()].flatMap(({ intent, examples, templates }) => [
      // An intent with few lines would otherwise be too rare to be believed.
      ...lines(intent, linesOf(examples), Math.max(36, Math.ceil(300 / linesOf(examples).length))),
      ...lines(intent, templates, 12),
    ]),
    ...lines("other", linesOf(others.near_misses), 40),
    ...lines("other", linesOf(others.examples), 40),
  ];
}

const trainingKnowledge = () => compileKnowledge(settingsSchema.parse({}), TRAINING_HOME, others);

function* drawExamples(scope: Scope, mostDraws: number, dressed: boolean): Generator<Example> {
  const [before, after] = [parseTemplate("{before}", scope), parseTemplate("{after}", scope)];
  for (const [label, line, draws] of exampleLines()) {
    // A seed for each line, so that a new line leaves the others' sentences as they were.
    const random = seededRandom(Bun.hash.crc32(line));
    const pattern = parseTemplate(line, scope);
    for (let count = 0; count < Math.min(draws, mostDraws); count++) {
      const text = sampleSentence(pattern, random);
      const first = text.split(" ")[0] ?? "";
      const isOrder =
        (VERBS.has(first) || /^(book|speak|talk|be|get|bring|check|list)$/.test(first)) &&
        !/^(what|how|is|are)/.test(first);
      const opening = dressed && isOrder && random() < 0.45 ? sampleSentence(before, random) : "";
      const closing = dressed && random() < 0.15 ? sampleSentence(after, random) : "";
      yield { label, text: `${opening} ${text} ${closing}`.trim() };
    }
  }
}

/** The training set, as the classifier sees it. A line with few sentences repeats them, and so weighs the same. */
export function trainingExamples(): Example[] {
  const { scope, home } = trainingKnowledge();
  return [...drawExamples(scope, Number.POSITIVE_INFINITY, true)].map(({ label, text }) => ({
    label,
    text: plainSentence(reworded(toTokens(toWords(text), home))),
  }));
}

/** A few sentences of each line, for an LLM's prompt. */
export const promptExamples = (): Generator<Example> => drawExamples(trainingKnowledge().scope, 2, false);

export function fingerprint(examples: readonly Example[]): string {
  return new Bun.CryptoHasher("sha256").update(JSON.stringify(examples)).digest("hex");
}
