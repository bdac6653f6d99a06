import { Automaton } from "../grammar/automaton.ts";
import type { Grammar } from "../grammar/pattern.ts";
import { Moonshine, type MoonshineFiles } from "./moonshine.ts";
import { SAMPLE_RATE } from "./samples.ts";
import { search } from "./search.ts";
import { type Engine, type Setup, serve } from "./serve.ts";
import { Vocabulary } from "./vocabulary.ts";

/** The automaton grows as it is walked. Past this it is begun again, which bounds its memory. */
const MOST_STATES = 20_000;
/** Well above the fastest speech. It stops a model that rambles. */
const TOKENS_A_SECOND = 8;

declare const self: Worker;

async function load({ model, threads }: Setup): Promise<Engine> {
  const moonshine = await Moonshine.load(model.files as unknown as MoonshineFiles, threads);
  const vocabulary = new Vocabulary(await Bun.file(model.tokens).text());
  let current: { grammar: Grammar; automaton: Automaton } | undefined;

  function automatonOf(grammar: Grammar): Automaton {
    if (current?.grammar !== grammar || current.automaton.size > MOST_STATES)
      current = { grammar, automaton: new Automaton(grammar) };
    return current.automaton;
  }

  return {
    async recognise({ samples, steer, missing }, grammar, signal) {
      const automaton = steer && grammar ? automatonOf(grammar) : undefined;
      return search(await moonshine.begin(samples, signal), vocabulary, {
        steering: automaton && { automaton, start: automaton.start(missing) },
        maxTokens: 6 + (TOKENS_A_SECOND * samples.length) / SAMPLE_RATE,
      });
    },
    release: () => moonshine.release(),
  };
}

const take = serve(load, (answer) => self.postMessage(answer));
self.onmessage = ({ data }) => take(data);
