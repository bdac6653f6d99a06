/** People shorten names: "the Roku" for Roku Ultra, "the pendants" for Island Pendants. */
import type { DeviceInfo } from "../home/device.ts";
import { textOf, toWords } from "../language/words.ts";
import { within } from "./by-name.ts";
import type { HomeIndex } from "./home-index.ts";
import type { Sentence, Token } from "./sentence.ts";

/**
 * The sentence with a whole name in place of each shortened one. A word that `isCommon` is a name only before a noun.
 * This serves to find the intent. The targets are still read from what was said, as several devices may fit.
 */
export function withWholeNames(sentence: Sentence, home: HomeIndex, isCommon?: (word: string) => boolean): Sentence {
  const { language } = sentence;
  const bearers = (at: number): DeviceInfo[] => {
    const word = sentence.shapes[at] ?? "";
    return language.words("text.plain").has(word) ? [] : (home.byWord.get(home.singular(word)) ?? []);
  };
  const tokens: Token[] = [];
  for (let at = 0; at < sentence.tokens.length; at++) {
    const token = sentence.tokens[at] as Token;
    const isName = (at === 0 || sentence.follows(at, "names.before_short")) && !sentence.isAt(at, "text.verbs");
    const isTelling = !isCommon?.(token.text) || home.nouns.has(`${sentence.shapes[at + 1]}`);
    let devices = isName && isTelling && !home.nouns.has(token.text) ? bearers(at) : [];
    for (; devices[0]; at++) {
      const next = sentence.shapes[at + 1] ?? "";
      const narrowed = home.nouns.has(next)
        ? devices.filter((device) => home.goesBy(device, next))
        : within(devices, bearers(at + 1));
      if (!narrowed[0]) break;
      devices = narrowed;
    }
    const text = devices[0] && textOf(toWords(devices[0].name, language));
    tokens.push(text ? { ...token, kind: "device", text, devices, count: 1 } : token);
  }
  return sentence.with(tokens);
}
