import { existsSync } from "node:fs";
import { chmod, copyFile, mkdir, readFile, rename, rm, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { writeAtomically } from "../base/atomic-file.ts";
import { PikaError } from "../base/errors.ts";
import type { Payload } from "../update/payload.ts";
import { type Entry, HOME_FOLDER, REMOVE_SCRIPT, SLOTS_FOLDER, serviceFiles, withI2c } from "./service-files.ts";

const FIRMWARE_CONFIG = "/boot/firmware/config.txt";

async function run(...command: string[]): Promise<void> {
  if ((await Bun.spawn(command, { stdout: "inherit", stderr: "inherit" }).exited) === 0) return;
  throw new PikaError("command_failed", `"${command.join(" ")}" failed.`);
}

export function checkCanManageService(): void {
  if (!existsSync("/run/systemd/system")) {
    throw new PikaError("no_systemd", "This system does not run systemd, which the service needs.", {
      hint: 'Use Raspberry Pi OS, or start Pika by hand with "pika run".',
    });
  }
  if (process.getuid?.() !== 0)
    throw new PikaError("not_root", "Only root may do that.", { hint: "Run it with sudo." });
}

async function put(entry: Entry, path: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await rm(path, { force: true });
  if ("linkTo" in entry) return symlink(entry.linkTo, path);
  await ("text" in entry ? writeFile(path, entry.text) : copyFile(entry.copyOf, path));
  await chmod(path, entry.executable ? 0o755 : 0o644);
}

/** Tells whether the Pi must restart for it. */
async function switchOnI2c(): Promise<boolean> {
  if (!existsSync(FIRMWARE_CONFIG)) return false;
  const config = await readFile(FIRMWARE_CONFIG, "latin1");
  if (withI2c(config) === config) return false;
  await writeAtomically(FIRMWARE_CONFIG, Buffer.from(withI2c(config), "latin1"), 0o644);
  return true;
}

/** Installs and starts the image's service. Over an earlier install, it keeps the saved state. */
export async function installService(
  payload: Payload,
  firstSettings: string | Uint8Array,
): Promise<{ reboot: boolean }> {
  // The slots are laid out aside: the old ones belong to Pika's user, and may hold the very files being copied.
  const draft = `${SLOTS_FOLDER}.new`;
  await rm(draft, { recursive: true, force: true });
  for (const entry of serviceFiles(payload)) await put(entry, entry.path.replace(SLOTS_FOLDER, draft));
  if (!existsSync(HOME_FOLDER)) await writeAtomically(join(HOME_FOLDER, "pika.toml"), firstSettings);
  await run("systemctl", "daemon-reload");
  await run("systemctl", "stop", "pika.service");
  await rm(SLOTS_FOLDER, { recursive: true, force: true });
  await rename(draft, SLOTS_FOLDER);
  const reboot = await switchOnI2c();
  await run("sync");
  await run("systemctl", "start", "pika.service").catch(() => {
    throw new PikaError("service_failed", "The service is installed, but did not start.", {
      hint: '"journalctl -u pika" tells why.',
    });
  });
  return { reboot };
}

export async function removeService(purge: boolean): Promise<void> {
  if (!existsSync(REMOVE_SCRIPT)) throw new PikaError("not_installed", "The service is not installed.");
  await run(REMOVE_SCRIPT, ...(purge ? ["--purge"] : []));
}
