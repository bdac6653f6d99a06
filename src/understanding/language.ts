/** The files of assets/languages/en, with their types. */

import commonFile from "../../assets/languages/en/common.toml";
import { SKILL_FILES } from "../../assets/languages/en/index.ts";
import type { Intent } from "../../machines/decision.ts";
import { fold } from "../grammar/fold.ts";
import type { AnswerKind } from "../grammar/pattern.ts";

export type ReaderName = "devices" | "timers" | "alarms" | "volume";

export interface Names {
  rules?: Record<string, string>;
  lists?: Record<string, string[]>;
}

/** docs/understanding.md says what each key means. */
interface IntentFile {
  templates: string[];
  examples: string;
  confirm: string;
  needs?: string[];
  question?: string;
  cues?: string;
  vetoes?: string;
  negations?: string;
  lenient?: string;
  doubts?: string;
  harmless?: boolean;
  exact?: boolean;
}

interface SkillFile extends Names {
  reader?: ReaderName;
  intents: Partial<Record<Intent, IntentFile>>;
}

interface CommonFile extends Names {
  answers: Record<AnswerKind, string[]>;
  words: Record<"fillers" | "addresses" | "plain" | "verbs", string>;
}

export interface IntentLanguage extends IntentFile {
  intent: Intent;
  reader?: ReaderName;
  /** Every word of the skill's templates and examples. Any other word may change what a sentence means. */
  vocabulary: ReadonlySet<string>;
}

const common: CommonFile = commonFile;
const skills: SkillFile[] = SKILL_FILES;

export const wordSet = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));
export const linesOf = (text: string): string[] => text.split("\n").filter((line) => line.trim());

export const FILLERS = wordSet(common.words.fillers);
export const ADDRESSES = wordSet(common.words.addresses);
export const PLAIN_WORDS = wordSet(common.words.plain);
export const VERBS = wordSet(common.words.verbs);
export const ANSWER_TEMPLATES = common.answers;

export const BUILT_IN_NAMES: Required<Names> = {
  rules: Object.assign({}, ...[common, ...skills].map((file) => file.rules)),
  lists: Object.assign({}, ...[common, ...skills].map((file) => file.lists)),
};

function vocabularyOf(skill: SkillFile): ReadonlySet<string> {
  const sources = [
    ...Object.values(skill.rules ?? {}),
    ...Object.values(skill.intents).flatMap(({ templates, examples }) => [...templates, examples]),
    ...[common, skill].flatMap((file) => Object.values(file.lists ?? {}).flat()),
  ];
  const text = sources.join(" ").replace(/\{.*?\}|<.*?>/g, " ");
  // "light[s]" holds two words.
  return new Set([...PLAIN_WORDS, ...wordSet(fold(text.replace(/(\w+)\[(\w+)\]/g, "$1 $1$2")))]);
}

/** The built-in intents, in the order in which their templates are tried. */
export const LANGUAGE: ReadonlyMap<Intent, IntentLanguage> = new Map(
  skills.flatMap((skill) => {
    const vocabulary = vocabularyOf(skill);
    return (Object.entries(skill.intents) as [Intent, IntentFile][]).map(
      ([intent, file]) => [intent, { ...file, intent, reader: skill.reader, vocabulary }] as const,
    );
  }),
);
