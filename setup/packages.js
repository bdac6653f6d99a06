// Runs on Node, before Bun is there.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";

// Install scripts would compile addons that Pika does not use, and fetch CUDA.
const NPM_CI = ["ci", "--include=dev", "--include=optional", "--ignore-scripts", "--no-audit", "--no-fund"];

const read = (path) => (existsSync(path) ? readFileSync(path, "utf8") : undefined);

export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Whether npm's own record of node_modules agrees with the lock file, as after a plain `npm ci`. */
function matchesLock(root) {
  const installed = JSON.parse(read(join(root, "node_modules/.package-lock.json")) ?? "{}").packages ?? {};
  const wanted = Object.entries(JSON.parse(read(join(root, "package-lock.json"))).packages);
  return wanted.every(([path, { version, optional, link }]) => {
    if (!path.startsWith("node_modules/") || link) return true;
    return installed[path] ? installed[path].version === version : optional;
  });
}

/** npm brings every build of Bun for this system; the first that runs suits this CPU and C library. */
function findBun(root) {
  const builds = join(root, "node_modules/@oven");
  const names = existsSync(builds) ? readdirSync(builds).sort() : [];
  return names.find((name) => spawnSync(join(builds, name, "bin/bun"), ["-e", "0"]).status === 0);
}

/** Installs the pinned packages in `root` unless they are there, and returns the path of Bun. */
export function installPackages(root) {
  const folder = join(root, "node_modules/.pika");
  const [lock, stamp, bun] = [join(root, "package-lock.json"), join(folder, "installed.json"), join(folder, "bun")];
  if (read(stamp) === read(lock)) return bun;

  if (!matchesLock(root)) {
    console.error("Setting up: installing Bun and the packages that Pika needs. This happens once.");
    // Under `npm exec` or a global install, these would send the packages elsewhere.
    const { npm_config_global, npm_config_prefix, npm_config_local_prefix, ...env } = process.env;
    const npm = spawnSync("npm", NPM_CI, { cwd: root, env, stdio: ["ignore", 2, 2] });
    if (npm.error) fail(`Couldn't run npm: ${npm.error.message}. Install Node.js 20 or later, with npm.`);
    if (npm.status !== 0) fail("npm couldn't install the packages. Check the network, then run this again.");
  }
  const build = findBun(root);
  if (!build)
    fail(`Bun does not run on ${process.platform} ${process.arch}. Pika needs 64-bit Linux or macOS, or WSL.`);
  mkdirSync(folder, { recursive: true });
  rmSync(bun, { force: true });
  symlinkSync(join("../@oven", build, "bin/bun"), bun);
  copyFileSync(lock, stamp);
  return bun;
}
