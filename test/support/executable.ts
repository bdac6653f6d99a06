import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { VERSION } from "../../src/base/version.ts";
import { ROOT, scratchFolder } from "./basics.ts";

const FOLDER = join(ROOT, "node_modules/.cache/pika/executables");
// Bun.Glob finds nothing at all when a slash stands inside braces.
const SOURCES = [
  "{src,machines,models,assets}/**/*",
  "image/executable/*",
  "package.json",
  "setup/lock.json",
  "NOTICE.md",
];
const UNUSED_AFTER_MS = 30 * 60_000;
const ARM_LIBRARIES = "/usr/aarch64-linux-gnu/lib";
const QEMU = Bun.which("qemu-aarch64") ?? Bun.which("qemu-aarch64-static");

function sourceState() {
  const hasher = new Bun.CryptoHasher("sha256");
  for (const name of SOURCES.flatMap((pattern) => [...new Bun.Glob(pattern).scanSync(ROOT)]).sort()) {
    hasher.update(name).update(readFileSync(join(ROOT, name)));
  }
  return hasher.digest("hex").slice(0, 16);
}

async function build(arch, version) {
  const out = join(FOLDER, `${sourceState()}-${version}`);
  const path = join(out, `pika-linux-${arch}`);
  mkdirSync(out, { recursive: true });
  utimesSync(out, new Date(), new Date());
  for (const other of readdirSync(FOLDER).map((name) => join(FOLDER, name))) {
    if (Date.now() - statSync(other).mtimeMs > UNUSED_AFTER_MS) rmSync(other, { recursive: true, force: true });
  }
  if (existsSync(path)) return path;
  const command = [process.execPath, "image/build.ts", "--arch", arch, "--out", out, "--version", version];
  const { exitCode, stderr } = await Bun.$`${command}`.cwd(ROOT).quiet().nothrow();
  if (exitCode !== 0) throw new Error(`The build failed:\n${stderr}`);
  return path;
}

const builds = new Map();

/** The path of the executable for "arm64" or "x64". It is built once for each state of the source; don't change it. */
export function builtExecutable(arch, version = VERSION) {
  const key = `${arch} ${version}`;
  if (!builds.has(key)) builds.set(key, build(arch, version));
  return builds.get(key);
}

/** For `test.skipIf`, like `lacks`. */
export function lacksEmulatedPi() {
  if (QEMU && existsSync(join(ARM_LIBRARIES, "libstdc++.so.6"))) return false;
  console.warn("Skipping the tests on an emulated Pi 4: sudo apt install qemu-user-static libstdc++6-arm64-cross");
  return true;
}

/** The command that runs an arm64 program on an emulated Pi 4 CPU. */
export function onEmulatedPi(program) {
  const root = scratchFolder();
  symlinkSync(ARM_LIBRARIES, join(root, "lib"));
  // onnxruntime crashes when it reads the host's.
  const core = (number) =>
    `processor\t: ${number}\nFeatures\t: fp asimd evtstrm crc32 cpuid\nCPU implementer\t: 0x41\n` +
    "CPU architecture: 8\nCPU variant\t: 0x0\nCPU part\t: 0xd08\nCPU revision\t: 3\n\n";
  mkdirSync(join(root, "proc"));
  writeFileSync(join(root, "proc/cpuinfo"), [0, 1, 2, 3].map(core).join(""));
  return [QEMU, "-cpu", "cortex-a72", "-L", root, program];
}
