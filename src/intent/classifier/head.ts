/** A linear layer and a softmax over the sentence vector and the word features. */
import type { Intent } from "../../../machines/decision.ts";
import { wordFeatures } from "./features.ts";

export const VECTOR_SIZE = 384;
export type Label = Intent | "other";

/** assets/en/weights.json. */
export interface StoredHead {
  version: 1;
  /** Of the sentences that it was trained on. */
  examples_sha256: string;
  labels: Label[];
  features: string[];
  /** Base64 of signed bytes: a row for each dimension of the vector, one for the bias, and one for each feature. */
  weights: string;
  scale: number;
}

/** The rows of the weights that a sentence touches, and how strongly. */
export interface Input {
  rows: Int32Array;
  values: Float32Array;
}

/** A unit vector's parts are small beside a word's 1, so they are raised to learn as fast. */
const VECTOR_GAIN = 4;
const WORD_GAIN = 0.5;

export function toInput(sentence: string, vector: Float32Array, featureRows: ReadonlyMap<string, number>): Input {
  const words = wordFeatures(sentence).flatMap((feature) => featureRows.get(feature) ?? []);
  return {
    rows: Int32Array.from([...vector.keys(), VECTOR_SIZE, ...words]),
    values: Float32Array.from([...vector.map((value) => value * VECTOR_GAIN), 1, ...words.map(() => WORD_GAIN)]),
  };
}

export const rowsOf = (features: readonly string[]): Map<string, number> =>
  new Map(features.map((feature, at) => [feature, VECTOR_SIZE + 1 + at]));

export function probabilities({ rows, values }: Input, weights: Float32Array, labels: number): Float64Array {
  const scores = new Float64Array(labels);
  for (let at = 0; at < rows.length; at++) {
    const start = (rows[at] ?? 0) * labels;
    const value = values[at] ?? 0;
    for (let label = 0; label < labels; label++) {
      scores[label] = (scores[label] ?? 0) + value * (weights[start + label] ?? 0);
    }
  }
  const top = Math.max(...scores);
  const odds = scores.map((score) => Math.exp(score - top));
  const sum = odds.reduce((total, value) => total + value);
  return odds.map((value) => value / sum);
}

export interface Guess {
  label: Label;
  probability: number;
}

export class Head {
  private readonly weights: Float32Array;
  private readonly featureRows: Map<string, number>;

  constructor(private readonly stored: StoredHead) {
    const bytes = new Int8Array(Uint8Array.fromBase64(stored.weights).buffer);
    this.weights = new Float32Array(bytes).map((value) => value * stored.scale);
    this.featureRows = rowsOf(stored.features);
  }

  /** The likeliest first. */
  guess(sentence: string, vector: Float32Array): Guess[] {
    const { labels } = this.stored;
    const shares = probabilities(toInput(sentence, vector, this.featureRows), this.weights, labels.length);
    return labels
      .map((label, at) => ({ label, probability: shares[at] ?? 0 }))
      .sort((a, b) => b.probability - a.probability);
  }
}
