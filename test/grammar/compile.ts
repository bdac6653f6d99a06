import { Automaton } from "../../src/grammar/automaton.ts";
import { Matcher } from "../../src/grammar/matcher.ts";
import { sampleSentence, seededRandom } from "../../src/grammar/sample.ts";
import { createScope, parseTemplate } from "../../src/grammar/template.ts";

export function compile(template, names = {}) {
  const commands = parseTemplate(template, createScope(names));
  const automaton = new Automaton(structuredClone({ commands }));
  const matcher = new Matcher(commands);
  return {
    automaton,
    sample: (seed) => sampleSentence(commands, seededRandom(seed)),
    match: (text) => matcher.match(text)?.slots,
    walks: (text) => automaton.accepts([...text].reduce((state, c) => automaton.step(state, c), automaton.start())),
  };
}
