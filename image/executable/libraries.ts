import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { writeAtomically } from "../../src/base/atomic-file.ts";
import type { EmbeddedLibrary } from "../../src/base/native/unpack.ts";
import { BUILD_CACHE, packageFolder } from "./packages.ts";

export const ARCHITECTURES = ["arm64", "x64"] as const;
export type Architecture = (typeof ARCHITECTURES)[number];

const sourcesFor = (arch: Architecture) => ({
  sherpa: { from: `sherpa-onnx-linux-${arch}`, folder: ".", files: "*.{so,node}" },
  onnxruntime: { from: "onnxruntime-node", folder: `bin/napi-v6/linux/${arch}`, files: "{*.node,libonnxruntime.so.1}" },
  llama: { from: `@node-llama-cpp/linux-${arch}`, folder: "bins", files: `linux-${arch}/*` },
});
export type LibraryName = keyof ReturnType<typeof sourcesFor>;

const sha256 = (content: string | Uint8Array): string =>
  createHash("sha256").update(content).digest("hex").slice(0, 16);

/** Compresses a library's files into the build cache. */
export async function packLibrary(name: LibraryName, arch: Architecture): Promise<EmbeddedLibrary> {
  const source = sourcesFor(arch)[name];
  const folder = join(await packageFolder(source.from), source.folder);
  const files: Record<string, string> = {};
  const hashes: string[] = [];
  for (const file of [...new Bun.Glob(source.files).scanSync(folder)].sort()) {
    const bytes = await Bun.file(join(folder, file)).bytes();
    const hash = sha256(bytes);
    const packed = join(BUILD_CACHE, `${hash}.zst`);
    if (!existsSync(packed)) await writeAtomically(packed, await Bun.zstdCompress(bytes, { level: 6 }));
    files[file] = packed;
    hashes.push(`${file} ${hash}`);
  }
  if (hashes.length === 0) throw new Error(`${source.from} has no ${source.files} in ${source.folder}.`);
  return { name, hash: sha256(hashes.join("\n")), files };
}
