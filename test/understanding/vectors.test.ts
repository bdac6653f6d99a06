import { expect, test } from "bun:test";
import { cpSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SentenceVectors } from "../../src/understanding/classifier/vectors.ts";
import { MODELS_FOLDER, scratchFolder } from "../support/basics.ts";

test("a missing or damaged sentence model is a named fault, and works once it is mended", async () => {
  const folder = scratchFolder();
  const vectors = new SentenceVectors(folder);
  const install = () =>
    cpSync(join(MODELS_FOLDER, "minilm"), join(folder, "minilm"), { recursive: true, dereference: true });
  await expect(vectors.of("hello")).rejects.toMatchObject({ code: "model_missing" });

  install();
  const model = join(folder, "minilm/model_quantized.onnx");
  writeFileSync(model, Buffer.alloc(statSync(model).size));
  await expect(vectors.of("hello")).rejects.toMatchObject({ code: "classifier_failed" });

  install();
  const [hello, goodbye] = await Promise.all([vectors.of("hello"), vectors.of("goodbye")]);
  expect(Math.hypot(...hello)).toBeCloseTo(1);
  expect(goodbye).not.toEqual(hello);
  await vectors.close();
});
