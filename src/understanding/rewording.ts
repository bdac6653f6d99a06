import { type Sentence, wordToken } from "../slots/sentence.ts";

/** Puts the many ways of saying a few things into one, so that the tiers need to know only that one. */
export function reworded(said: Sentence): Sentence {
  const { language } = said;
  return language.entry<[string, string][]>("sentence.rewordings").reduce((sentence, [from, to]) => {
    const { shape, tokens } = sentence;
    const spans = language.compiled(from).exec(shape)?.indices;
    if (!spans) return sentence;
    const tokenAt = (offset: number): number => shape.slice(0, offset).split(" ").length - 1;
    const range = (group: number): [number, number] => {
      const [start = 0, end = 0] = spans[group] ?? [];
      return [tokenAt(start), tokenAt(end) + 1];
    };
    const [start, end] = range(0);
    const replacement = to
      .split(" ")
      .flatMap((word) => (word.startsWith("$") ? tokens.slice(...range(Number(word.slice(1)))) : [wordToken(word)]));
    return sentence.with(tokens.toSpliced(start, end - start, ...replacement));
  }, said);
}
