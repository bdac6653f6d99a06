import { join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

export interface PageFiles {
  /** A hash of them all, for their URLs. */
  tag: string;
  /** By name, gzipped. */
  files: Record<string, Blob>;
}

/** Bundles the page from source. In the executable, `page-plugin.ts` has put the result in this module's place. */
export async function pageFiles(): Promise<PageFiles> {
  const { outputs } = await Bun.build({
    entrypoints: ["app.tsx", "microphone.worklet.ts"].map((name) => join(import.meta.dir, "page", name)),
    target: "browser",
    minify: true,
    define: { "process.env.NODE_ENV": '"production"' },
    jsx: { runtime: "automatic", importSource: "preact", development: false },
  });
  const hash = new Bun.CryptoHasher("sha256");
  const files: Record<string, Blob> = {};
  for (const output of outputs) {
    const packed = await promisify(gzip)(await output.arrayBuffer());
    hash.update(packed);
    files[output.path.replace("./", "")] = new Blob([packed]);
  }
  return { tag: hash.digest("hex").slice(0, 12), files };
}
