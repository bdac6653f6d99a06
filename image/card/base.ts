import { join } from "node:path";
import { download } from "../../src/base/download.ts";
import { PikaError } from "../../src/base/errors.ts";
import type { BootFiles, RootFiles } from "./file-systems.ts";
import { type Partition, readPartitions } from "./partitions.ts";

const NAME = "2026-10-06-raspios-trixie-arm64-lite.img.xz";
const OFFICIAL = {
  url: `https://downloads.raspberrypi.com/raspios_lite_arm64/images/raspios_lite_arm64-2026-10-06/${NAME}`,
  bytes: 550_466_056,
  sha256: "483db18a48da399b5b7022ffae9a07bc6d99daab30e593aedac09b69ff422843",
};

const FAT32 = [0x0b, 0x0c];
const LINUX = 0x83;
const GROUPS = ["audio", "gpio", "i2c"];
const PACKAGES = {
  systemd: "the service",
  "util-linux": "the pika command",
  "libstdc++6": "the models' libraries",
  "alsa-utils": "sound",
  "avahi-daemon": "pika.local",
  "network-manager": "Wi-Fi",
  "raspi-config": "the Wi-Fi country",
  "cloud-init": "Imager's settings",
};

export async function fetchOfficialBase(cacheFolder: string, onProgress: (share: number) => void): Promise<string> {
  const path = join(cacheFolder, "base", NAME);
  if (Bun.file(path).size === OFFICIAL.bytes) return path;
  await download({ ...OFFICIAL, path, onProgress: (bytes) => onProgress(bytes / OFFICIAL.bytes) });
  return path;
}

function unfit(differences: string[]): PikaError {
  return new PikaError("unfit_base", "The base is not the Raspberry Pi OS Lite (trixie, 64-bit) that Pika expects.", {
    hint: [...differences.map((line) => `- ${line}`), "Give an official image that has never been booted."].join("\n"),
  });
}

export async function checkLayout(image: string): Promise<{ boot: Partition; root: Partition }> {
  const [boot, root, ...more] = await readPartitions(image);
  if (
    !boot ||
    !root ||
    more.length > 0 ||
    !FAT32.includes(boot.type) ||
    root.type !== LINUX ||
    root.offset < boot.offset
  ) {
    throw unfit(["It must have an MBR with two partitions: FAT32, then Linux."]);
  }
  if (root.offset + root.size > Bun.file(image).size) throw unfit(["The file ends before its root partition does."]);
  return { boot, root };
}

/** Everything that the bake, the units and Imager take for granted. */
export async function checkContents(boot: BootFiles, root: RootFiles): Promise<void> {
  const release = await root.read("/usr/lib/os-release");
  if (!release) throw unfit(["Its second partition holds no ext4 system."]);
  const status = await root.read("/var/lib/dpkg/status");
  const installed = [...status.matchAll(/^Package: (\S+)\n(?:.+\n)*?Status: \S+ ok installed$/gm)].map(
    ([, name]) => name,
  );
  const groups = await root.read("/etc/group");
  const hostKeys = (await root.list("/etc/ssh")).filter((name) => name.startsWith("ssh_host_"));
  const withPassword = [...(await root.read("/etc/shadow")).matchAll(/^([^:\n]+):(?![!*])/gm)].map(([, user]) => user);

  const expectations: [boolean, string][] = [
    [/^VERSION_CODENAME="?trixie/m.test(release), "Its release is not trixie."],
    [await root.has("/usr/lib/ld-linux-aarch64.so.1"), "It is not an arm64 system."],
    [(await boot.read("config.txt")) !== undefined, "The boot partition has no config.txt."],
    [
      /(^|\s)resize(\s|$)/.test((await boot.read("cmdline.txt")) ?? ""),
      'cmdline.txt lacks "resize", so the system would not grow to fill the card.',
    ],
    [(await boot.read("meta-data")) !== undefined, "The boot partition has no meta-data for Imager's settings."],
    [/\s\/boot\/firmware\s/.test(await root.read("/etc/fstab")), "fstab does not mount /boot/firmware."],
    ...Object.entries(PACKAGES).map(([name, use]): [boolean, string] => [
      installed.includes(name),
      `The package ${name} is missing; it is needed for ${use}.`,
    ]),
    [await root.has("/usr/bin/systemd-sysusers"), "systemd-sysusers is missing; it makes Pika's user."],
    [
      await root.has("/etc/systemd/system/multi-user.target.wants/avahi-daemon.service"),
      "avahi-daemon is not enabled; it is needed for pika.local.",
    ],
    ...GROUPS.map((name): [boolean, string] => [groups.includes(`\n${name}:`), `There is no group ${name}.`]),
    [/^(uninitialized)?\s*$/.test(await root.read("/etc/machine-id")), "It has a machine id, which cards would share."],
    [hostKeys.length === 0, "It has SSH host keys, which cards would share."],
    [!(await root.has("/var/lib/systemd/random-seed")), "It has a random seed, which cards would share."],
    [withPassword.length === 0, `It has a login that every card would share: ${withPassword.join(", ")}.`],
    [!(await root.has("/usr/lib/pika")), "Pika is already in it."],
  ];
  const differences = expectations.filter(([holds]) => !holds).map(([, difference]) => difference);
  if (differences.length > 0) throw unfit(differences);
}
