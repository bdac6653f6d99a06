/** `npm run train`: fits the classifier to the examples in assets/languages/en and writes assets/languages/en/weights.json. */

import { join } from "node:path";
import { findPaths } from "../src/base/paths.ts";
import { catalogue } from "../src/skills/catalogue.ts";
import { trainingExamples } from "../src/understanding/classifier/examples.ts";
import { train } from "../src/understanding/classifier/train.ts";
import { SentenceVectors } from "../src/understanding/classifier/vectors.ts";

const examples = trainingExamples(catalogue);
const sentences = new Set(examples.map(({ text }) => text));
console.log(`Reading ${sentences.size} different sentences...`);

const model = new SentenceVectors(findPaths(process.env).models);
const vectors = new Map<string, Float32Array>();
for (const sentence of sentences) vectors.set(sentence, await model.of(sentence));
await model.close();

const weights = train(examples, (text) => vectors.get(text) ?? new Float32Array());
await Bun.write(join(import.meta.dir, "../assets/languages/en/weights.json"), `${JSON.stringify(weights)}\n`);
console.log(
  `Wrote assets/languages/en/weights.json: ${weights.labels.length} classes, ${weights.features.length} word features.`,
);
