/** Both listens in one pass: the free reading is one more row beside the beam that the grammar steers. */
import type { Reading } from "../../machines/decision.ts";
import { type Automaton, DEAD } from "../grammar/automaton.ts";
import { type Decoding, END_TOKEN } from "./moonshine.ts";
import { type Piece, rarityOf, type Vocabulary } from "./vocabulary.ts";

export const SEARCH = {
  width: 8,
  /** A sentence this far behind the best steered one can't matter, even as its rival. */
  window: 9,
  /** No token less likely than this is tried. */
  tokenFloor: -16,
  /** A sentence this far behind the free reading, and `perToken` more for each of its tokens, is given up. */
  lag: 14,
  perToken: 1,
  /** The model doubts rare words, but in a home's grammar they are no rarer than others. */
  rarityBonus: 0.35,
};

export interface Steering {
  automaton: Automaton;
  start: number;
}

export interface Candidate extends Reading {
  /** The sum of its tokens' rarities. */
  rarity: number;
}

export interface Found {
  free: Candidate;
  /** Sentences of the grammar, best first. */
  steered: Candidate[];
}

interface Sentence {
  tokens: number[];
  score: number;
  rarity: number;
  /** Its row in the Decoding. */
  row: number;
}

interface SteeredSentence extends Sentence {
  state: number;
  text: string;
  /** The same for all ways to capitalise and punctuate it. */
  words: string;
}

/** The tokens above the floor, with their log-probabilities. */
interface Options {
  tokens: number[];
  scores: number[];
  merits: number[];
  best: number;
}

/** Tokens are tried in bands of likelihood, so that the many unlikely ones are only looked at when the beam has room. */
const BANDS = [3, 7, 11, Number.POSITIVE_INFINITY];

const together = (a: number, b: number): number => Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));
type Scored = Pick<Candidate, "score" | "rarity">;
const meritOf = ({ score, rarity }: Scored): number => score + SEARCH.rarityBonus * rarity;
const byMerit = (a: Scored, b: Scored): number => meritOf(b) - meritOf(a);

function optionsOf(logits: Float32Array): Options {
  let top = Number.NEGATIVE_INFINITY;
  for (let token = 0; token < logits.length; token++)
    if ((logits[token] as number) > top) top = logits[token] as number;
  const floor = top + SEARCH.tokenFloor;
  const tokens: number[] = [];
  let sum = 0;
  for (let token = 0; token < logits.length; token++) {
    const logit = logits[token] as number;
    if (logit < floor) continue;
    tokens.push(token);
    sum += Math.exp(logit - top);
  }
  const total = top + Math.log(sum);
  const scores = tokens.map((token) => (logits[token] as number) - total);
  const merits = tokens.map((token, at) => (scores[at] as number) + SEARCH.rarityBonus * rarityOf(token));
  return { tokens, scores, merits, best: scores.indexOf(top - total) };
}

/** The automaton's state after one more token. Punctuation may stand between words, but not inside a number. */
function follow(automaton: Automaton, { state, text }: SteeredSentence, { text: added, folded }: Piece): number {
  if (folded === undefined) return DEAD;
  let next = state;
  const first = folded.charCodeAt(0);
  if (first >= 48 && first <= 57) {
    if (/\d,$/.test(text)) return DEAD;
    if (/\d\.$/.test(text)) next = automaton.step(next, "point ");
  }
  for (let at = 0; at < folded.length && next !== DEAD; at++) next = automaton.step(next, folded.charAt(at));
  if (next === DEAD || folded.trim()) return next;
  // A run of marks would never leave the grammar, and never get on in it.
  return (added === " " ? / $/ : /(^|[^\p{L}\p{N}%])$/u).test(text) ? DEAD : next;
}

/** The model is stuck when its last tokens are the same few, over and over. Returns how many to drop. */
function loopLength(tokens: readonly number[]): number {
  for (let period = 1; period <= 12; period++) {
    const repeated = period * Math.max(2, Math.ceil(8 / period));
    if (tokens.length < repeated + period) break;
    if (tokens.slice(-repeated).every((token, at) => token === tokens.at(at - repeated - period))) return repeated;
  }
  return 0;
}

class Beam {
  live: SteeredSentence[];
  readonly #automaton: Automaton;
  readonly #vocabulary: Vocabulary;
  readonly #finished = new Map<string, Candidate>();
  /** The best merit with which each run of words was reached at an earlier step. */
  readonly #reached = new Map<string, number>();

  constructor({ automaton, start }: Steering, vocabulary: Vocabulary) {
    this.#automaton = automaton;
    this.#vocabulary = vocabulary;
    this.live = [{ tokens: [], score: 0, rarity: 0, row: 0, state: start, text: "", words: "" }];
  }

  get readings(): Candidate[] {
    return [...this.#finished.values()].sort(byMerit);
  }

  /** Grows each sentence by one token, and keeps the best of those whose merit stays above `lowest`. */
  grow(options: Options[], lowest: number): void {
    const grown = new Map<string, SteeredSentence>();
    const top = Math.max(...this.live.map(meritOf));
    const floorNow = (): number =>
      Math.max(lowest, ...[...grown.values(), ...this.#finished.values()].map((one) => meritOf(one) - SEARCH.window));
    let ceiling = Number.POSITIVE_INFINITY;
    for (const band of BANDS) {
      const bottom = Math.max(floorNow(), top - band);
      if (bottom >= ceiling || grown.size >= SEARCH.width) break;
      for (const sentence of this.live) {
        const { tokens, scores, merits } = options[sentence.row] as Options;
        const before = meritOf(sentence);
        for (let at = 0; at < tokens.length; at++) {
          const merit = before + (merits[at] as number);
          if (merit >= bottom && merit < ceiling)
            this.#extend(sentence, tokens[at] as number, scores[at] as number, grown);
        }
      }
      ceiling = bottom;
    }
    const floor = floorNow();
    const best = [...grown.values()].filter((sentence) => meritOf(sentence) >= floor).sort(byMerit);
    this.live = best.slice(0, SEARCH.width);
    for (const sentence of this.live)
      if (!this.#wasBettered(sentence)) this.#reached.set(sentence.words, meritOf(sentence));
  }

  #wasBettered(sentence: Scored & { words: string }): boolean {
    return (this.#reached.get(sentence.words) ?? Number.NEGATIVE_INFINITY) > meritOf(sentence);
  }

  #extend(sentence: SteeredSentence, token: number, tokenScore: number, grown: Map<string, SteeredSentence>): void {
    const score = sentence.score + tokenScore;
    const rarity = sentence.rarity + rarityOf(token);
    if (token === END_TOKEN) {
      if (this.#automaton.accepts(sentence.state))
        merge(this.#finished, sentence.words.trim(), { text: sentence.text.trim(), score, rarity });
      return;
    }
    const piece = this.#vocabulary.piece(token);
    const state = follow(this.#automaton, sentence, piece);
    if (state === DEAD) return;
    const words = `${sentence.words}${piece.folded}`.replace(/ +/g, " ").trimStart();
    // The same words in more tokens would take a place in the beam and add nothing.
    if (words !== sentence.words && this.#wasBettered({ words, score, rarity })) return;
    const text = sentence.text + piece.text;
    merge(grown, words, { tokens: [...sentence.tokens, token], score, rarity, row: sentence.row, state, text, words });
  }
}

/** Ways to write the same words count as one, with the likeliest spelling and the likelihood of them all. */
function merge<T extends Scored>(known: Map<string, T>, words: string, added: T): void {
  const other = known.get(words);
  if (!other) known.set(words, added);
  else known.set(words, { ...(other.score > added.score ? other : added), score: together(other.score, added.score) });
}

export async function search(
  decoding: Decoding,
  vocabulary: Vocabulary,
  { steering, maxTokens }: { steering?: Steering; maxTokens: number },
): Promise<Found> {
  const free: Sentence = { tokens: [], score: 0, rarity: 0, row: 0 };
  const beam = steering && new Beam(steering, vocabulary);
  let freeEnded = false;
  for (let step = 1; ; step++) {
    const options = decoding.logits.map(optionsOf);
    if (!freeEnded) {
      const { tokens, scores, best } = options[free.row] as Options;
      free.tokens.push(tokens[best] ?? END_TOKEN);
      free.score += scores[best] ?? 0;
      free.rarity += rarityOf(tokens[best] ?? END_TOKEN);
      const loop = loopLength(free.tokens);
      freeEnded = loop > 0 || free.tokens.at(-1) === END_TOKEN;
      free.tokens.length -= loop;
    }
    beam?.grow(options, meritOf(free) - SEARCH.lag - SEARCH.perToken * step);

    const growing = [...(beam?.live ?? []), ...(freeEnded ? [] : [free])];
    if (growing.length === 0 || step >= maxTokens) break;
    const rows: { from: number; token: number }[] = [];
    for (const sentence of growing) {
      const [from, token] = [sentence.row, sentence.tokens.at(-1) as number];
      const shared = rows.findIndex((row) => row.from === from && row.token === token);
      sentence.row = shared >= 0 ? shared : rows.push({ from, token }) - 1;
    }
    await decoding.advance(rows);
  }
  return {
    free: { text: vocabulary.spell(free.tokens).trim(), score: free.score, rarity: free.rarity },
    steered: beam?.readings ?? [],
  };
}
