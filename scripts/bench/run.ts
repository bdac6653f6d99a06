/** `pika bench`, and with --peer the same recordings through faster-whisper in the same run. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { PikaError } from "../../src/base/errors.ts";
import { findPaths } from "../../src/base/paths.ts";
import type { Measurements } from "../../src/bench/bench.ts";
import { actedOn, type Figure, median, medianWait } from "../../src/bench/report.ts";
import { asBench } from "../../src/cli/bench.ts";
import { printError } from "../../src/cli/output.ts";

const PACKAGES = ["torch==2.13.0", "faster-whisper==1.2.1", "ctranslate2==4.9.4", "transformers==5.27.1"];
const FOLDER = join(findPaths(process.env).cache, "peer");
const PYTHON = join(FOLDER, "venv/bin/python");

async function run(...argv: string[]): Promise<string> {
  const child = Bun.spawn(argv, { stderr: "inherit" });
  const output = await new Response(child.stdout).text();
  if ((await child.exited) === 0) return output;
  throw new PikaError("peer_failed", "The peer did not run.", { hint: `To set it up afresh, delete ${FOLDER}.` });
}

const timePeer = (files: string[]): Promise<string> =>
  run(PYTHON, join(import.meta.dir, "peer.py"), join(FOLDER, "whisper-tiny"), ...files);

async function preparePeer(): Promise<void> {
  const done = join(FOLDER, `ready-${Bun.hash(PACKAGES.join()).toString(36)}`);
  if (existsSync(done)) return;
  if (!Bun.which("python3"))
    throw new PikaError("peer_failed", "The peer needs Python 3.", { hint: "Install python3-venv." });
  console.error(`Setting up faster-whisper in ${FOLDER}...`);
  await run("python3", "-m", "venv", join(FOLDER, "venv"));
  await run(PYTHON, "-m", "pip", "install", "--quiet", ...PACKAGES);
  await timePeer([]);
  await Bun.write(done, "");
}

/** The peer's time is for transcribing alone. It starts at the release, however the sound arrived. */
async function comparePeer({ main }: Measurements): Promise<Figure[]> {
  console.error("Running the peer...");
  const peerMs = median(JSON.parse(await timePeer(actedOn(main.atOnce).map(({ file }) => file))));
  const ratio = (ours?: number): number | undefined => ours && peerMs && peerMs / ours;
  return [
    { id: "peer", label: "faster-whisper tiny, on the same commands", value: peerMs, unit: "ms" },
    {
      id: "peer_realtime",
      label: "  Pika in real time",
      value: ratio(medianWait(main.realtime)),
      unit: "times faster",
      at_least: 25,
    },
    {
      id: "peer_at_once",
      label: "  Pika with all sound at the release",
      value: ratio(medianWait(main.atOnce)),
      unit: "times faster",
      at_least: 4,
    },
  ];
}

const program: Command = new Command("npm run bench --")
  .option("--config <file>", "the settings file")
  .option("--json", "print one JSON object a line")
  .option("--peer", "also time faster-whisper; the first run installs it with pip")
  .hook("preAction", async () => void (program.opts().peer && (await preparePeer())));
await asBench(program, async (measurements) => (program.opts().peer ? comparePeer(measurements) : []))
  .parseAsync()
  .catch((error) => {
    if (!(error instanceof PikaError)) throw error;
    printError(error);
    process.exitCode = 1;
  });
