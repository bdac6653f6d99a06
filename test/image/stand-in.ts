import { readFileSync, rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { $ } from "bun";
import { lacks, scratchFolder } from "../support/basics.ts";
import { writeFiles } from "../update/device.ts";

const MEBIBYTE = 1 << 20;
const DISK_ID = "1badb002";
const SYSTEM_PATH = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };

/** A shell that also finds the programs in /usr/sbin. */
export const shell = (...command) =>
  $(...command)
    .env(SYSTEM_PATH)
    .quiet();

export const lacksImageTools = () =>
  [lacks("debugfs", "e2fsprogs"), lacks("mcopy", "mtools"), lacks("sfdisk", "fdisk"), lacks("xz", "xz-utils")].includes(
    true,
  );

export const installed = (names) => names.map((name) => `Package: ${name}\nStatus: install ok installed\n\n`).join("");

const BOOT_FILES = {
  "config.txt": "#dtparam=i2c_arm=on\ndtparam=audio=on\narm_64bit=1\n\n[cm4]\notg_mode=1\n\n[all]\n",
  "cmdline.txt": `console=serial0,115200 console=tty1 root=PARTUUID=${DISK_ID}-02 rootfstype=ext4 rootwait resize\n`,
  "user-data": "#cloud-config\n",
  "network-config": "",
  "meta-data": "instance_id: stand-in\n",
};

const ROOT_FILES = {
  "etc/fstab": `PARTUUID=${DISK_ID}-01 /boot/firmware vfat defaults 0 0\nPARTUUID=${DISK_ID}-02 / ext4 defaults,noatime 0 0\n`,
  "etc/hostname": "raspberrypi\n",
  "etc/hosts": "127.0.0.1\tlocalhost\n\n127.0.1.1\t\traspberrypi\n",
  "etc/machine-id": "uninitialized\n",
  "etc/shadow": "root:*:20000:0:99999:7:::\npi:!:20000:0:99999:7:::\n",
  "etc/udev/rules.d/99-com.rules":
    'SUBSYSTEM=="i2c-dev", GROUP="i2c", MODE="0660"\nSUBSYSTEM=="gpio", GROUP="gpio", MODE="0660"\n',
  // As the wizard does with no user set up, this holds up multi-user.target for ever.
  "etc/systemd/system/userconfig.service": "[Service]\nType=oneshot\nExecStart=sleep infinity\n",
  "var/lib/NetworkManager/NetworkManager.state": "[main]\nWirelessEnabled=false\n",
  "usr/bin/raspi-config": `#!/bin/sh
case "$1 $2" in
  "nonint get_wifi_country") grep -Po 'ieee80211_regdom=\\K\\S+' /boot/firmware/cmdline.txt ;;
  "nonint do_wifi_country") sed -i "s/\\$/ cfg80211.ieee80211_regdom=$3/" /boot/firmware/cmdline.txt && nmcli radio wifi on ;;
  *) exit 1 ;;
esac
`,
};

const ADDED_LINES = {
  "etc/passwd": "pi:x:1000:1000::/home/pi:/bin/bash\navahi:x:101:104::/run/avahi-daemon:/usr/sbin/nologin\n",
  "etc/group": "pi:x:1000:\navahi:x:104:\nnetdev:x:105:\ngpio:x:986:\ni2c:x:988:\n",
  // Listed only: what they do on a Pi is not tried here.
  "var/lib/dpkg/status": installed(["raspi-config", "cloud-init"]),
};

/**
 * An image with the partitions of Raspberry Pi OS Lite, and with those of its files that matter to Pika, around the
 * Debian system in the folder `system`. `root` and `boot` replace files.
 */
export async function makeStandIn(system, { bootMebibytes = 512, rootMebibytes = 512, root = {}, boot = {} } = {}) {
  const folder = scratchFolder();
  const [image, files] = [join(folder, "stand-in.img"), join(folder, "root")];
  await shell`cp -a ${system} ${files}`;
  const longer = Object.entries(ADDED_LINES).map(([path, lines]) => [path, readFileSync(join(files, path)) + lines]);
  writeFiles(files, { ...ROOT_FILES, ...Object.fromEntries(longer), ...root });
  const wanted = join(files, "etc/systemd/system/multi-user.target.wants");
  await shell`mkdir -p ${wanted} ${files}/boot/firmware ${files}/var/log/journal`;
  await shell`ln -s ../userconfig.service /usr/lib/systemd/system/avahi-daemon.service ${wanted}`;
  await shell`chmod 644 ${files}/etc/systemd/system/userconfig.service ${files}/etc/udev/rules.d/99-com.rules`;

  const rootStart = 8 + bootMebibytes;
  await Bun.write(image, "");
  truncateSync(image, (rootStart + rootMebibytes) * MEBIBYTE);
  const table = `label: dos\nlabel-id: 0x${DISK_ID}\n8MiB,${bootMebibytes}MiB,c\n${rootStart}MiB,,83\n`;
  await shell`sfdisk -q --no-reread --no-tell-kernel ${image} < ${Buffer.from(table)}`;
  await shell`mformat -F -v bootfs -T ${bootMebibytes * 2048} -i ${image}@@8M ::`;
  const bootFiles = writeFiles(join(folder, "boot"), { ...BOOT_FILES, ...boot }).map(({ source }) => source);
  await shell`mcopy -i ${image}@@8M ${bootFiles} ::`;
  await shell`mke2fs -qF -t ext4 -b 4096 -L rootfs -d ${files} -E offset=${rootStart * MEBIBYTE} ${image} ${rootMebibytes}M`;
  rmSync(files, { recursive: true });
  return image;
}
