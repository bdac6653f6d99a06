import { dirname, join } from "node:path";
import { Command, Option } from "commander";
import { PikaError } from "../src/base/errors.ts";
import { licenceTexts } from "../src/cli/licence-texts.ts";
import { buildExecutable } from "./executable/build.ts";
import { ARCHITECTURES, type Architecture } from "./executable/libraries.ts";

const { arch, out, version } = new Command("npm run build --")
  .description("Builds pika-linux-arm64 and pika-linux-x64, each one file that needs only the models")
  .addOption(new Option("--arch <arch>", "build only this one").choices(ARCHITECTURES))
  .option("--out <folder>", "where to put them (default: dist)")
  .option("--version <version>", "the version that they report (default: package.json's)")
  .parse()
  .opts<{ arch?: Architecture; out?: string; version?: string }>();

try {
  for (const each of arch ? [arch] : ARCHITECTURES) {
    const path = await buildExecutable({ arch: each, version, file: out && join(out, `pika-linux-${each}`) });
    await Bun.write(join(dirname(path), "LICENCES.txt"), await licenceTexts());
    console.log(`${path} (${Math.round(Bun.file(path).size / 1e6)} MB)`);
  }
} catch (error) {
  if (!(error instanceof PikaError)) throw error;
  console.error([error.message, error.hint].join("\n"));
  process.exitCode = 1;
}
