import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { SAMPLE_RATE } from "../../audio/samples.ts";
import { encodeWav } from "../../audio/wav.ts";
import { writeAtomically } from "../../base/atomic-file.ts";
import { messageOf } from "../../base/errors.ts";

// Numbered, since a Pi's clock may be years out, and the newest would then pass for the oldest.
const FILE_NAME = /^press-(\d+)\.wav$/;

/** Keeps the newest `keep` presses in `folder`. */
export function createRecordings(folder: string, keep: number) {
  const pathOf = (number: number): string => join(folder, `press-${number}.wav`);
  let queue = Promise.resolve();

  async function store(samples: Float32Array): Promise<void> {
    const names = await readdir(folder).catch(() => []);
    const newestFirst = names
      .flatMap((name) => FILE_NAME.exec(name)?.[1] ?? [])
      .map(Number)
      .sort((a, b) => b - a);
    await writeAtomically(pathOf((newestFirst[0] ?? 0) + 1), encodeWav({ samples, sampleRate: SAMPLE_RATE }));
    for (const number of newestFirst.slice(keep - 1)) await rm(pathOf(number), { force: true });
  }

  return {
    /** Works in the background: a slow or full card must not hold up a command. */
    add(samples: Float32Array): void {
      queue = queue
        .then(() => store(samples))
        .catch((error: unknown) => console.error(`Could not store a recording in ${folder}: ${messageOf(error)}`));
    },
    settled: () => queue,
  };
}
