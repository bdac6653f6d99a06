import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { MODELS_FOLDER, ROOT, scratchFolder } from "./basics.ts";

/** A PIKA_HOME of its own, with `settings` as its pika.toml. */
export function homeWith(settings) {
  const home = scratchFolder();
  if (settings !== undefined) writeFileSync(join(home, "pika.toml"), settings);
  return home;
}

/** Runs the launcher as an owner would, from another folder. `lines` are those of `--json`, parsed. */
export async function pika(args, { home = homeWith(), env = {}, stdin = "", program = join(ROOT, "pika") } = {}) {
  const child = Bun.spawn([program, ...args], {
    cwd: home,
    env: { ...process.env, PIKA_HOME: home, PIKA_MODELS: MODELS_FOLDER, ...env },
    stdin: Buffer.from(stdin),
    stderr: "pipe",
  });
  const [out, err, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  const lines = args.includes("--json") ? out.split("\n").filter(Boolean).map(JSON.parse) : [];
  return { out, err, code, lines };
}

/** For `eventually`: the match of `pattern` in all that a running child has printed. */
export function printedBy(child, pattern) {
  const chunks = [];
  child.stdout.pipeTo(new WritableStream({ write: (bytes) => void chunks.push(bytes) }));
  return () => pattern.exec(Buffer.concat(chunks).toString());
}
