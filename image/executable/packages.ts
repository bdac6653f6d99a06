import { createHash } from "node:crypto";
import { mkdir, mkdtemp, readdir, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { PikaError } from "../../src/base/errors.ts";
import { findPaths } from "../../src/base/paths.ts";

export const ROOT = join(import.meta.dir, "../..");
/** Not under PIKA_HOME: it holds nothing of one Pika's. */
export const BUILD_CACHE = join(findPaths({ ...process.env, PIKA_HOME: undefined }).cache, "build");

export interface LockedPackage {
  name: string;
  version: string;
  integrity: string;
}

export async function lockedPackage(name: string): Promise<LockedPackage> {
  const { packages } = await Bun.file(join(ROOT, "package-lock.json")).json();
  const { version, integrity } = packages[`node_modules/${name}`] ?? {};
  if (integrity) return { name, version, integrity };
  throw new PikaError("build_failed", `package-lock.json does not pin ${name}.`, { hint: "Restore it from git." });
}

export async function unpackVerified(
  { name, integrity }: LockedPackage,
  tarball: Uint8Array,
  into: string,
): Promise<void> {
  if (`sha512-${createHash("sha512").update(tarball).digest("base64")}` !== integrity) {
    throw new PikaError("build_failed", `The download of ${name} is not the one that package-lock.json pins.`, {
      hint: 'Run "npm cache verify", and build again.',
    });
  }
  await new Bun.Archive(tarball).extract(into);
}

async function download(locked: LockedPackage, folder: string): Promise<void> {
  const spec = `${locked.name}@${locked.version}`;
  console.error(`Fetching ${spec}`);
  await mkdir(BUILD_CACHE, { recursive: true });
  const draft = await mkdtemp(join(BUILD_CACHE, "draft-"));
  try {
    const npm = await Bun.$`npm pack ${spec} --ignore-scripts --loglevel=error`.cwd(draft).quiet().nothrow();
    const [tarball] = await readdir(draft);
    if (npm.exitCode !== 0 || !tarball) {
      throw new PikaError("build_failed", `npm could not fetch ${spec}.`, { hint: npm.stderr.toString().trim() });
    }
    await unpackVerified(locked, await Bun.file(join(draft, tarball)).bytes(), draft);
    await rename(join(draft, "package"), folder).catch(async (error) => {
      // Another build may have got there first.
      if (!(await holds(folder, locked))) throw error;
    });
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

async function holds(folder: string, { version }: LockedPackage): Promise<boolean> {
  const manifest = Bun.file(join(folder, "package.json"));
  return (await manifest.exists()) && (await manifest.json()).version === version;
}

/** The folder of a package as package-lock.json pins it. npm installs none for other platforms, so those are fetched. */
export async function packageFolder(name: string): Promise<string> {
  const locked = await lockedPackage(name);
  const installed = join(ROOT, "node_modules", name);
  if (await holds(installed, locked)) return installed;
  const cached = join(BUILD_CACHE, `${name.replace("/", "+")}@${locked.version}`);
  if (!(await holds(cached, locked))) await download(locked, cached);
  return cached;
}
