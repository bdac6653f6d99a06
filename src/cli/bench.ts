import { mkdtempDisposable } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Command, Option } from "commander";
import type { Measurements } from "../bench/bench.ts";
import type { Figure } from "../bench/report.ts";
import { invocation } from "./invocation.ts";
import { ensureModels } from "./models.ts";
import { print, printJson } from "./output.ts";

interface Options {
  recordings?: string;
  quick?: boolean;
  subject?: boolean;
}

/** More figures, taken while the recordings still exist. */
export type Comparison = (measurements: Measurements) => Promise<Figure[]>;

async function beSubject(): Promise<void> {
  const { runSubject } = await import("../bench/subject.ts");
  printJson(await runSubject(await Bun.stdin.json()));
}

async function bench({ recordings, quick }: Options, command: Command, compare?: Comparison): Promise<void> {
  const found = await invocation(command);
  await ensureModels(found);
  const { runBench } = await import("../bench/bench.ts");
  const { figuresOf, machine, table } = await import("../bench/report.ts");
  await using scratch = await mkdtempDisposable(join(tmpdir(), "pika-bench-"));
  const onProgress = (doing: string): void => void process.stderr.write(`${doing}...\n`);
  const measurements = await runBench({ ...found, scratch: scratch.path, recordings, quick, onProgress });
  const figures = [...figuresOf(measurements), ...((await compare?.(measurements)) ?? [])];
  if (!found.json) print(table(figures));
  else for (const figure of figures) printJson({ ...figure, label: figure.label.trim(), machine: machine() });
}

export function asBench(command: Command, compare?: Comparison): Command {
  return command
    .description("measure Pika's speed and memory on this computer; no real device is touched")
    .option("--recordings <folder>", "time these WAV files, in the home of the settings, not synthesised commands")
    .option("--quick", "take a rough look, with one command")
    .addOption(new Option("--subject").hideHelp())
    .action((options: Options) => (options.subject ? beSubject() : bench(options, command, compare)));
}

export function addBenchCommand(program: Command): void {
  asBench(program.command("bench"));
}
