import { join } from "node:path";

/** The arguments that run this same Pika again, from the executable or from a checkout. */
export function pikaCommand(...words: string[]): string[] {
  if (Bun.isStandaloneExecutable) return [process.execPath, ...words];
  const settings = `--config=${join(import.meta.dir, "../../bunfig.toml")}`;
  return [process.execPath, "--no-env-file", settings, join(import.meta.dir, "../cli/main.ts"), ...words];
}
