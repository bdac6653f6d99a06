/** Speech starts only once a whole piece is synthesised, so a long sentence is cut at its commas. */
const MAX_PIECE_LENGTH = 100;

/** A full stop ends no sentence after an initial, a short form or a list's number. */
const SENTENCE_END =
  /(?:[!?…]|(?<!\b(?:[A-Z]|Mrs?|Ms|Dr|Prof|St|Mt|Jr|vs|approx|e\.g|i\.e|[ap]\.m)|^\s*\d{1,2})\.|(?<=°[CF])\.)["'”’)]*\s|\n/;
/** A reply grows by whole words, so this needs no next word to confirm it. */
const CERTAIN_END = /[a-z]{2}[.!?]$/;

const BEFORE_JOINING_WORD = /^.{30,} (?=(?:and|but|or|because|that|which|who|when|where|while|with|from|for|by|in) )/s;

/** Where to cut a text that is longer than `limit`: at a pause, before a joining word, or at a space. */
function cutWithin(text: string, limit: number): number {
  const head = text.slice(0, limit);
  return (/^.{20,}[,;:.!?] /s.exec(head) ?? BEFORE_JOINING_WORD.exec(head) ?? /^.+\s/s.exec(head))?.[0].length ?? limit;
}

/** The length of the first piece of `text` that can be spoken by now, or 0. More may follow unless it is `complete`. */
export function nextPieceLength(text: string, complete: boolean): number {
  const end = SENTENCE_END.exec((CERTAIN_END.test(text) ? `${text} ` : text).slice(0, MAX_PIECE_LENGTH));
  if (end) return Math.min(text.length, end.index + end[0].length);
  if (text.length > MAX_PIECE_LENGTH) return cutWithin(text, MAX_PIECE_LENGTH);
  return complete ? text.length : 0;
}

/** A word or two on their own would sound like an afterthought. */
const SHORTEST_TAIL = 20;

export function splitPhrases(text: string, limit: number): string[] {
  const phrases: string[] = [];
  for (let rest = text; rest; ) {
    const length = rest.length > limit ? cutWithin(rest, Math.min(limit, rest.length - SHORTEST_TAIL)) : rest.length;
    phrases.push(rest.slice(0, length).trim());
    rest = rest.slice(length);
  }
  return phrases.filter(Boolean);
}
