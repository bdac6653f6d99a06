/** `npm test`: fetches the models that the tests need, then runs them. Arguments go to `bun test`. */
import { MODEL_IDS, MODELS } from "../models/manifest.ts";
import { messageOf, PikaError } from "../src/base/errors.ts";
import { findPaths } from "../src/base/paths.ts";
import { startProgress } from "../src/cli/progress.ts";
import { pullModel } from "../src/model-store/pull.ts";
import { isInstalled } from "../src/model-store/store.ts";

// It only ends a test that hangs; no test measures time.
const TEST_LIMIT_MS = 600_000;
const { env } = process;
const { models } = findPaths(env);

for (const id of MODEL_IDS.filter((id) => MODELS[id].use !== "optional" && !isInstalled(models, id))) {
  const progress = startProgress(`Getting ${MODELS[id].title}`);
  try {
    await pullModel(id, models, { env, onProgress: progress.show }).finally(progress.end);
  } catch (error) {
    console.error(messageOf(error), error instanceof PikaError ? `\n${error.hint}` : "");
    // The tests' LLM comes only through pip. Without it, its tests are skipped.
    if (MODELS[id].use === "core") process.exit(1);
  }
}

const command = [process.execPath, "test", `--timeout=${TEST_LIMIT_MS}`, ...process.argv.slice(2)];
process.exit(await Bun.spawn(command, { stdio: ["ignore", "inherit", "inherit"] }).exited);
