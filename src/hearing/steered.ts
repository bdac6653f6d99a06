import { SAMPLE_RATE } from "../audio/samples.ts";
import { Automaton } from "../grammar/automaton.ts";
import type { Grammar } from "../grammar/pattern.ts";
import { type Decoding, inUnison, Moonshine, type MoonshineFiles } from "./moonshine.ts";
import { QUICK, type SteeredCandidate, search, THOROUGH } from "./search.ts";
import type { Engine, Setup, SteeredReading } from "./serve.ts";
import { difference, soundsOf } from "./sounds-like.ts";
import { usual, varied } from "./versions.ts";
import { Vocabulary } from "./vocabulary.ts";

/** The automaton grows as it is walked. Past this it is begun again, which bounds its memory. */
const MOST_STATES = 20_000;
/** Well above the fastest speech. It stops a model that rambles. */
const TOKENS_A_SECOND = 8;
const SPARE_TOKENS = 10;
const MOST_READINGS = 12;

export async function loadSteered({ model, threads }: Setup): Promise<Engine> {
  const moonshine = await Moonshine.load(model.files as unknown as MoonshineFiles, threads);
  const vocabulary = new Vocabulary(await Bun.file(model.tokens).text());
  // The dictionary is read at its first use.
  soundsOf("hello");
  let current: { grammar: Grammar; automaton: Automaton } | undefined;

  function automatonOf(grammar: Grammar): Automaton {
    if (current?.grammar !== grammar || current.automaton.size > MOST_STATES)
      current = { grammar, automaton: new Automaton(grammar) };
    return current.automaton;
  }

  return {
    async recognise({ clip, recheck, missing }, grammar, signal) {
      const decodings: Decoding[] = [];
      for (const version of recheck ? varied(clip) : [usual(clip)])
        decodings.push(await moonshine.begin(version, signal));
      const automaton = grammar && automatonOf(grammar);
      const { free, steered } = await search(inUnison(decodings), vocabulary, {
        steering: automaton && { automaton, start: automaton.start(missing), effort: recheck ? THOROUGH : QUICK },
        maxTokens: SPARE_TOKENS + (TOKENS_A_SECOND * (clip.speech.end - clip.speech.start)) / SAMPLE_RATE,
      });
      const heard = soundsOf(free.text);
      const compared = (reading: SteeredCandidate): SteeredReading => ({
        ...reading,
        difference: difference(heard, soundsOf(reading.text)),
      });
      return { free, steered: steered.slice(0, MOST_READINGS).map(compared) };
    },
    release: () => moonshine.release(),
  };
}
