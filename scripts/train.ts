/** `npm run train`: fits the classifier to the examples in assets/en and writes assets/en/weights.json. */
import { join } from "node:path";
import { trainingExamples } from "../src/intent/classifier/examples.ts";
import { train } from "../src/intent/classifier/train.ts";
import { SentenceVectors } from "../src/intent/classifier/vectors.ts";
import { findPaths } from "../src/paths.ts";

const examples = trainingExamples();
const sentences = new Set(examples.map(({ text }) => text));
console.log(`Reading ${sentences.size} different sentences...`);

const model = new SentenceVectors(findPaths(process.env).models);
const vectors = new Map<string, Float32Array>();
for (const sentence of sentences) vectors.set(sentence, await model.of(sentence));
await model.close();

const weights = train(examples, (text) => vectors.get(text) ?? new Float32Array());
await Bun.write(join(import.meta.dir, "../assets/en/weights.json"), `${JSON.stringify(weights)}\n`);
console.log(
  `Wrote assets/en/weights.json: ${weights.labels.length} classes, ${weights.features.length} word features.`,
);
