/** All that is compiled from the settings and the home. */

import { compileCommand } from "../actions/check-commands.ts";
import type { Lesson } from "../actions/own-commands.ts";
import { Matcher } from "../grammar/matcher.ts";
import {
  choice,
  formsOf,
  type Grammar,
  labelled,
  optional,
  type Pattern,
  phrases,
  slot,
  spaced,
  trie,
} from "../grammar/pattern.ts";
import { createScope, parseTemplate, type Scope } from "../grammar/template.ts";
import { COLORS } from "../home/colors.ts";
import type { DeviceInfo } from "../home/device.ts";
import type { Settings } from "../settings/schema.ts";
import { HomeIndex } from "./home-index.ts";
import { ANSWER_TEMPLATES, BUILT_IN_NAMES, LANGUAGE, type Names } from "./language.ts";
import { textOf, toWords } from "./words.ts";

export interface Knowledge {
  settings: Settings;
  home: HomeIndex;
  scope: Scope;
  grammar: Grammar;
  /** Its label is an intent. */
  builtIn: Matcher;
  /** Its label is the command's name. */
  commands: Matcher;
  /** Its slot `means` is what the lesson means. */
  lessons: Matcher;
  /** Its label is "yes" or "no". */
  yesOrNo: Matcher;
}

/** Work that pauses often, so that it can be spread over turns of the event loop. */
type Steps<Result> = Generator<void, Result>;

function* learnHome(room: string | undefined, devices: readonly DeviceInfo[], extra: Names): Steps<[HomeIndex, Scope]> {
  const home = new HomeIndex(room);
  const forms: Record<string, Map<string, string>> = { light: new Map(), fan: new Map(), switch: new Map() };
  for (const device of devices) {
    home.add(device);
    for (const name of [device.name, ...device.aliases]) {
      for (const form of formsOf(name)) forms[device.kind]?.set(form, name);
    }
    yield;
  }
  const lists = new Map(Object.entries(forms).map(([kind, names]) => [kind, trie(names)]));
  lists.set("device", choice([...lists.values()]));
  yield;
  lists
    .set("place", phrases(home.placeNames.keys()))
    .set("floor", phrases(home.floorNames))
    .set("color", phrases(Object.keys(COLORS)));
  const names = { rules: BUILT_IN_NAMES.rules, lists: { ...BUILT_IN_NAMES.lists, ...extra.lists } };
  return [home, createScope(names, { list: (name) => lists.get(name), rule: () => undefined })];
}

function* learnLessons(lessons: readonly Lesson[]): Steps<Pattern> {
  const meanings = new Map<string, string>();
  for (const { sentence, means } of lessons) {
    for (const form of [...formsOf(sentence), ...formsOf(textOf(toWords(sentence)))]) meanings.set(form, means);
    yield;
  }
  return trie(meanings);
}

function* learn(settings: Settings, devices: readonly DeviceInfo[], extra: Names): Steps<Knowledge> {
  const [home, scope] = yield* learnHome(settings.room, devices, extra);
  const parse = (template: string): Pattern => parseTemplate(template, scope);
  const [opening, closing, delay] = [parse("<opening>"), parse("<closing>"), parse("[<delay>]")];
  const polite = (pattern: Pattern): Pattern => spaced(opening, pattern, closing);

  const intents: Pattern[] = [];
  for (const { intent, templates, reader, harmless } of LANGUAGE.values()) {
    const sentences = labelled(intent, choice(templates.map(parse)));
    const canWait = (reader === "devices" || reader === "volume") && !harmless;
    intents.push(canWait ? spaced(sentences, delay) : sentences);
    yield;
  }
  const owned: Pattern[] = [];
  for (const [index, command] of settings.commands.entries()) {
    owned.push(labelled(command.name, compileCommand(command, index)));
    yield;
  }
  const lessons = yield* learnLessons(settings.lessons);
  const [builtIn, commands] = [choice(intents), choice(owned)];
  const twoCommands = spaced(builtIn, optional(spaced(parse("<joint>"), builtIn)));
  const answers = (templates: string[]): Pattern => spaced(choice(templates.map(parse)), closing);
  const yesOrNo = choice([labelled("yes", parse("<yes> [<yes>]")), labelled("no", parse("<no> [<no>]"))]);
  return {
    settings,
    home,
    scope,
    grammar: {
      commands: polite(choice([twoCommands, ...(owned.length ? [spaced(commands, delay)] : []), lessons])),
      answers: {
        target: answers(ANSWER_TEMPLATES.target),
        value: answers(ANSWER_TEMPLATES.value),
        confirmation: answers(ANSWER_TEMPLATES.confirmation),
      },
    },
    builtIn: new Matcher(polite(builtIn)),
    commands: new Matcher(choice([commands, polite(commands)])),
    lessons: new Matcher(choice([slot("means", lessons), polite(slot("means", lessons))])),
    yesOrNo: new Matcher(spaced(yesOrNo, closing)),
  };
}

export function compileKnowledge(settings: Settings, devices: readonly DeviceInfo[], extra: Names = {}): Knowledge {
  const steps = learn(settings, devices, extra);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

const SLICE_MS = 5;

/** The same, without holding up the event loop. */
export async function compileKnowledgeGently(settings: Settings, devices: readonly DeviceInfo[]): Promise<Knowledge> {
  const steps = learn(settings, devices, {});
  for (let since = performance.now(); ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() - since < SLICE_MS) continue;
    await new Promise((resolve) => setImmediate(resolve));
    since = performance.now();
  }
}
