import { truncateSync } from "node:fs";
import { join } from "node:path";
import { bake } from "../../image/card/bake.ts";
import { cardFile } from "../../image/card/card-file.ts";
import { BootFiles } from "../../image/card/file-systems.ts";
import { readPartitions } from "../../image/card/partitions.ts";
import { VERSION } from "../../src/base/version.ts";
import { publicKeyOf } from "../../src/update/keys.ts";
import { gatherPayload } from "../../src/update/payload.ts";
import { writeRelease } from "../../src/update/release.ts";
import { makeStandIn, shell } from "../image/stand-in.ts";
import { MODELS_FOLDER, scratchFolder } from "../support/basics.ts";
import { builtExecutable } from "../support/executable.ts";
import { PRIVATE_KEY, writeFiles } from "../update/device.ts";
import { buildRig } from "./rig/rig.ts";

/** The guest's own web server, which serves the folder that it shares with the host. */
const CHANNEL = { url: "http://127.0.0.1:8000/releases", publicKeys: [publicKeyOf(PRIVATE_KEY)] };

export async function payloadOf(version, builtAs = version) {
  const executable = await builtExecutable("arm64", builtAs);
  return gatherPayload({ version, executable, modelsFolder: MODELS_FOLDER, env: process.env });
}

export const debianStandIn = async () => makeStandIn(join(await buildRig(), "root"));

/** As on a larger card, whose last partition the Pi's initramfs extends at the first boot. */
export async function putOnLargerCard(image) {
  truncateSync(image, 4 * 2 ** 30);
  await shell`sfdisk -q --no-reread --no-tell-kernel -N2 ${image} < ${Buffer.from(", +")}`;
  return image;
}

export async function flashedCard() {
  const image = join(scratchFolder(), "card.img");
  const [base, payload] = [await debianStandIn(), await payloadOf(VERSION)];
  await bake({ base, image, payload, settings: cardFile(CHANNEL), progress() {} });
  return putOnLargerCard(image);
}

/** As an owner does, with the card in another computer. Returns the new text. */
export async function editCardFile(image, change) {
  const [{ offset }] = await readPartitions(image);
  const boot = new BootFiles(image, offset);
  const text = change(await boot.read("pika.toml"));
  await boot.write("pika.toml", text);
  return text;
}

/** Puts a release on the guest's web server. A `program` takes the place of the executable. */
export async function offer(pi, version, program) {
  const payload = await payloadOf(version, program ? VERSION : version);
  if (program) [payload.files[0]] = writeFiles(scratchFolder(), { pika: program });
  return writeRelease(payload, { folder: join(pi.share, "releases"), privateKey: PRIVATE_KEY });
}
