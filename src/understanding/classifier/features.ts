/** What the classifier sees. Names and values are replaced, so an owner's own names need no retraining. */
import type { HomeIndex } from "../../slots/home-index.ts";
import type { Sentence, Token } from "../../slots/sentence.ts";

function standIn(token: Token, home: HomeIndex): string {
  const standIns = home.language.entry<Record<string, string>>("classifier.stand_ins");
  if (token.kind === "device") return home.nouns.has(token.text) ? token.text : home.nounOf(token.devices[0]);
  if (token.kind === "number")
    return token.value <= 12 ? "7" : token.value <= 100 ? "50" : token.value < 1000 ? "500" : "3000";
  return standIns[token.kind] ?? token.text.replace(/^\d+:\d+$/, `${standIns.clock}`);
}

export const plainSentence = ({ tokens }: Sentence, home: HomeIndex): string =>
  tokens.map((token) => standIn(token, home)).join(" ");

/** The words and word pairs of a plain sentence. */
export function wordFeatures(sentence: string): string[] {
  const words = sentence.split(" ");
  const pairs = [...words, "$"].map((word, at) => `${words[at - 1] ?? "^"} ${word}`);
  return [...new Set([...words, ...pairs])];
}
