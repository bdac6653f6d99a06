import { seededRandom, shuffled } from "../../grammar/sample.ts";
import { type Example, fingerprint } from "./examples.ts";
import { wordFeatures } from "./features.ts";
import {
  type Input,
  NO_VECTOR,
  probabilities,
  rowsOf,
  type StoredClassifier,
  type StoredLayer,
  toInput,
} from "./head.ts";

const SEED = 1;
const EPOCHS = 12;
const LEARNING_RATE = 0.12;
const DECAY = 5e-5;
/** Hiding words at random makes a layer lean on all that is left, which carries over to unseen wordings. */
const WORD_DROPOUT = 0.3;
const FEWEST_USES = 4;

interface Case {
  input: Input;
  answer: number;
}

function commonFeatures(examples: readonly Example[]): string[] {
  const uses = Map.groupBy(
    examples.flatMap(({ text }) => wordFeatures(text)),
    (feature) => feature,
  );
  return [...uses].flatMap(([feature, all]) => (all.length >= FEWEST_USES ? [feature] : [])).sort();
}

/** Softmax regression by stochastic gradient descent. */
function fit(cases: Case[], labels: number, features: number): StoredLayer {
  const rows = 1 + cases.reduce((most, { input }) => Math.max(most, input.rows.at(-1) ?? 0), features);
  const weights = new Float32Array(rows * labels);
  const random = seededRandom(SEED);
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    const rate = LEARNING_RATE * (1 - epoch / EPOCHS);
    for (const { answer, input } of shuffled(cases, random)) {
      const values = input.values.map((value, at) => {
        const isWord = at > 0 && (input.rows[at] ?? 0) <= features;
        return !isWord ? value : random() < WORD_DROPOUT ? 0 : value / (1 - WORD_DROPOUT);
      });
      const errors = probabilities({ rows: input.rows, values }, weights, labels);
      errors[answer] = (errors[answer] ?? 0) - 1;
      for (let at = 0; at < values.length; at++) {
        const start = (input.rows[at] ?? 0) * labels;
        const value = values[at] ?? 0;
        for (let label = 0; label < labels; label++) {
          const weight = weights[start + label] ?? 0;
          weights[start + label] = weight - rate * (value * (errors[label] ?? 0) + DECAY * weight);
        }
      }
    }
  }
  const scale = weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0) / 127;
  const bytes = Int8Array.from(weights, (weight) => Math.round(weight / scale));
  return { weights: new Uint8Array(bytes.buffer).toBase64(), scale };
}

export function train(examples: readonly Example[], vectorOf: (text: string) => Float32Array): StoredClassifier {
  const labels = [...new Set(examples.map(({ label }) => label))];
  const features = commonFeatures(examples);
  const rows = rowsOf(features);
  const forGate = examples.map(({ label, text }) => ({
    input: toInput(text, NO_VECTOR, rows),
    answer: label === "other" ? 0 : 1,
  }));
  const forHead = examples.map(({ label, text }) => ({
    input: toInput(text, vectorOf(text), rows),
    answer: labels.indexOf(label),
  }));
  return {
    version: 1,
    examples_sha256: fingerprint(examples),
    labels,
    features,
    gate: fit(forGate, 2, features.length),
    head: fit(forHead, labels.length, features.length),
  };
}
