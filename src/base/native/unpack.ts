import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { findPaths } from "../paths.ts";
import { cachedFolder } from "./cached-folder.ts";

/** Native files inside the executable. The build writes these, and the calls to the functions below. */
export interface EmbeddedLibrary {
  name: string;
  hash: string;
  /** For each file's name, the path of its zstd-compressed copy. */
  files: Record<string, string>;
}

/** The dynamic linker finds a library's neighbours only in a real folder. */
export function unpack({ name, hash, files }: EmbeddedLibrary): string {
  return cachedFolder(join(findPaths(process.env).cache, "native", name), hash, (draft) => {
    for (const [file, packed] of Object.entries(files)) {
      mkdirSync(dirname(join(draft, file)), { recursive: true });
      writeFileSync(join(draft, file), Bun.zstdDecompressSync(readFileSync(packed)));
    }
    Bun.gc(true);
  });
}

export function loadAddon(library: EmbeddedLibrary, file: string): unknown {
  const addon = { exports: {} };
  process.dlopen(addon, join(unpack(library), file));
  return addon.exports;
}
