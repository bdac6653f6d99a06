// Makes the source ready to run, and prints the folder to run it from.
import { createHash } from "node:crypto";
import { copyFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { fail, installPackages } from "./packages.js";

const source = dirname(dirname(fileURLToPath(import.meta.url)));
const entries = (folder) => readdirSync(folder).filter((name) => name !== "node_modules");

function addToHash(hash, path) {
  if (!statSync(path).isDirectory()) return hash.update(path).update(readFileSync(path));
  for (const name of entries(path).sort()) addToHash(hash, join(path, name));
  return hash;
}

/** npm owns an installed package's folder, and often root does, so that one runs from a copy in the user's cache. */
function copyToCache() {
  const name = `source-${createHash("sha256").update(source).digest("hex").slice(0, 12)}`;
  const { XDG_CACHE_HOME: cache } = process.env;
  const copy = join(cache?.startsWith("/") ? cache : join(homedir(), ".cache"), "pika", name);
  const stamp = join(copy, ".copied");
  const content = addToHash(createHash("sha256"), source).digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === content) return copy;
  for (const name of existsSync(copy) ? entries(copy) : []) rmSync(join(copy, name), { recursive: true });
  for (const name of entries(source)) cpSync(join(source, name), join(copy, name), { recursive: true });
  // npm leaves package-lock.json out of a package, which is why the real file is in setup/.
  copyFileSync(join(source, "setup/lock.json"), join(copy, "package-lock.json"));
  writeFileSync(stamp, content);
  return copy;
}

try {
  const root = existsSync(join(source, "package-lock.json")) ? source : copyToCache();
  installPackages(root);
  console.log(root);
} catch (error) {
  fail(`Couldn't set Pika up: ${error.message}`);
}
