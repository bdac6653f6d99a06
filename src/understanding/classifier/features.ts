/** What the classifier sees. Names and values are replaced, so an owner's own names need no retraining. */
import { NOUNS } from "../home-index.ts";
import type { Token } from "../tokens.ts";

const NOUN_OF_KIND: Record<string, string> = { light: "light", fan: "fan" };

function standIn(token: Token): string {
  switch (token.kind) {
    case "device":
      return NOUNS.has(token.text) ? token.text : (NOUN_OF_KIND[token.devices[0]?.kind ?? "light"] ?? "plug");
    case "place":
      return "kitchen";
    case "duration":
      return "5 minutes";
    case "color":
      return "blue";
    case "number":
      return token.value <= 12 ? "7" : token.value <= 100 ? "50" : token.value < 1000 ? "500" : "3000";
    default:
      return token.text.replace(/^\d+:\d+$/, "7 oclock");
  }
}

export const plainSentence = (tokens: readonly Token[]): string => tokens.map(standIn).join(" ");

/** The words and word pairs of a plain sentence. */
export function wordFeatures(sentence: string): string[] {
  const words = sentence.split(" ");
  const pairs = [...words, "$"].map((word, at) => `${words[at - 1] ?? "^"} ${word}`);
  return [...new Set([...words, ...pairs])];
}
