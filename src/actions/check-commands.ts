/** Checks and compiles the owner's [[commands]]. */

import { PikaError } from "../base/errors.ts";
import type { Problem } from "../base/settings-fields.ts";
import { Matcher } from "../grammar/matcher.ts";
import { choice, type Pattern } from "../grammar/pattern.ts";
import { createScope, parseTemplate, TemplateError } from "../grammar/template.ts";
import type { CommandSettings, OwnCommandSettings } from "./own-commands.ts";

/** These slots mean something to Pika itself. */
const RESERVED_SLOTS = ["name", "delay_seconds", "for_seconds"];
const MOST_WEIGHT = 200_000;

function slotNames(pattern: Pattern, seen = new Set<Pattern>()): string[] {
  if (seen.has(pattern)) return [];
  seen.add(pattern);
  if (pattern.kind === "slot") return [pattern.name, ...slotNames(pattern.item, seen)];
  return "items" in pattern ? pattern.items.flatMap((item) => slotNames(item, seen)) : [];
}

function checkSentence(pattern: Pattern): void {
  const reserved = slotNames(pattern).find((name) => RESERVED_SLOTS.includes(name));
  if (reserved)
    throw new TemplateError(`a slot can't be called "${reserved}"; rename it, as in {${reserved}:my_${reserved}}`);
  if (new Matcher(pattern).match("")) throw new TemplateError("it needs at least one word that is not optional");
}

function compile(command: CommandSettings, index: number): { pattern: Pattern; problems: Problem[] } {
  const scope = createScope(command);
  const problems: Problem[] = [];
  function parse(template: string, path: Problem["path"], check?: (pattern: Pattern) => void): Pattern[] {
    try {
      const pattern = parseTemplate(template, scope);
      check?.(pattern);
      return [pattern];
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      const message = `The command "${command.name}" has a bad template, "${template.slice(0, 80)}": ${error.message}.`;
      problems.push({ path: ["commands", index, ...path], message });
      return [];
    }
  }
  for (const [name, entries] of Object.entries(command.lists)) {
    for (const [at, entry] of entries.entries()) parse(entry, ["lists", name, at]);
  }
  for (const [name, rule] of Object.entries(command.rules)) parse(rule, ["rules", name]);
  // A bad list would be reported again for each sentence that uses it.
  const sentences = problems.length ? [] : command.sentences;
  const pattern = choice(sentences.flatMap((sentence, at) => parse(sentence, ["sentences", at], checkSentence)));
  if (pattern.weight > MOST_WEIGHT) {
    const message = `The command "${command.name}" has too many combinations; use fewer or simpler sentences.`;
    problems.push({ path: ["commands", index, "sentences"], message });
  }
  return { pattern, problems };
}

/** Every bad template or repeated name in the owner's commands, with its place in the settings. */
export function checkCommands(settings: Pick<OwnCommandSettings, "commands">): Problem[] {
  const names = settings.commands.map(({ name }) => name.toLowerCase());
  return settings.commands.flatMap((command, index) => {
    const isRepeat = names.indexOf(command.name.toLowerCase()) < index;
    const message = `Two commands are called "${command.name}"; give each a name of its own.`;
    return [...(isRepeat ? [{ path: ["commands", index, "name"], message }] : []), ...compile(command, index).problems];
  });
}

export function compileCommand(command: CommandSettings, index: number): Pattern {
  const { pattern, problems } = compile(command, index);
  if (!problems[0]) return pattern;
  throw new PikaError("bad_template", problems[0].message, {
    hint: `Mend ${problems[0].path.join(".")} in the settings. The syntax is in docs/what-you-can-say.md.`,
  });
}
