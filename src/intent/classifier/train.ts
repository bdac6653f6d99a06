import { seededRandom, shuffled } from "../../grammar/sample.ts";
import { type Example, fingerprint } from "./examples.ts";
import { wordFeatures } from "./features.ts";
import { probabilities, rowsOf, type StoredHead, toInput, VECTOR_SIZE } from "./head.ts";

const SEED = 1;
const EPOCHS = 12;
const LEARNING_RATE = 0.12;
const DECAY = 2e-4;
/** Hiding words at random makes the head lean on the sentence vector, which carries over to unseen wordings. */
const WORD_DROPOUT = 0.3;
const FEWEST_USES = 4;

function commonFeatures(examples: readonly Example[]): string[] {
  const uses = Map.groupBy(
    examples.flatMap(({ text }) => wordFeatures(text)),
    (feature) => feature,
  );
  return [...uses].flatMap(([feature, all]) => (all.length >= FEWEST_USES ? [feature] : [])).sort();
}

/** Softmax regression by stochastic gradient descent. */
export function trainHead(examples: readonly Example[], vectorOf: (text: string) => Float32Array): StoredHead {
  const labels = [...new Set(examples.map(({ label }) => label))];
  const features = commonFeatures(examples);
  const featureRows = rowsOf(features);
  const weights = new Float32Array((VECTOR_SIZE + 1 + features.length) * labels.length);
  const random = seededRandom(SEED);
  const cases = examples.map(({ label, text }) => ({
    answer: labels.indexOf(label),
    input: toInput(text, vectorOf(text), featureRows),
  }));

  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    const rate = LEARNING_RATE * (1 - epoch / EPOCHS);
    for (const { answer, input } of shuffled(cases, random)) {
      const values = input.values.map((value, at) =>
        at <= VECTOR_SIZE ? value : random() < WORD_DROPOUT ? 0 : value / (1 - WORD_DROPOUT),
      );
      const errors = probabilities({ rows: input.rows, values }, weights, labels.length);
      errors[answer] = (errors[answer] ?? 0) - 1;
      for (let at = 0; at < values.length; at++) {
        const start = (input.rows[at] ?? 0) * labels.length;
        const value = values[at] ?? 0;
        for (let label = 0; label < labels.length; label++) {
          const weight = weights[start + label] ?? 0;
          weights[start + label] = weight - rate * (value * (errors[label] ?? 0) + DECAY * weight);
        }
      }
    }
  }

  const scale = weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0) / 127;
  const bytes = Int8Array.from(weights, (weight) => Math.round(weight / scale));
  const encoded = new Uint8Array(bytes.buffer).toBase64();
  return { version: 1, examples_sha256: fingerprint(examples), labels, features, weights: encoded, scale };
}
