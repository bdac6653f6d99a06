import { createReadStream } from "node:fs";
import { copyFile, mkdir, open } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomically } from "../base/atomic-file.ts";
import { sha256Of } from "../base/download.ts";
import { hostedName, manifestName, signManifest } from "./manifest.ts";
import type { Payload } from "./payload.ts";

export interface ReleaseOptions {
  folder: string;
  privateKey: string;
  rollout?: number;
  notes?: string;
}

/**
 * Writes the files for a web server, and the same release as one file: the signed manifest's line, then each
 * of its files in order.
 */
export async function writeRelease(
  { version, architecture, files }: Payload,
  { folder, privateKey, rollout = 100, notes }: ReleaseOptions,
): Promise<{ manifest: string; bundle: string }> {
  const described = await Promise.all(
    files.map(async (file) => ({ ...file, bytes: Bun.file(file.source).size, sha256: await sha256Of(file.source) })),
  );
  const signed = signManifest({ product: "pika", version, architecture, rollout, notes, files: described }, privateKey);

  await mkdir(folder, { recursive: true });
  const bundle = join(folder, `pika-${version}-${architecture}.update`);
  await using whole = await open(bundle, "w", 0o644);
  await whole.appendFile(signed);
  for (const file of described) {
    await copyFile(file.source, join(folder, hostedName(file)));
    for await (const chunk of createReadStream(file.source, { highWaterMark: 1 << 22 })) await whole.appendFile(chunk);
  }
  // Last, so that a folder which is being served never names a file that is not there yet.
  const manifest = join(folder, manifestName(architecture));
  await writeAtomically(manifest, signed, 0o644);
  return { manifest, bundle };
}
