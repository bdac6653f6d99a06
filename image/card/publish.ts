import { open, rename, rm, writeFile } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { sha256Of } from "../../src/base/download.ts";
import { PikaError } from "../../src/base/errors.ts";
import type { Progress } from "./bake.ts";

const BOARDS = [
  { name: "Raspberry Pi 5", tags: ["pi5-64bit"] },
  { name: "Raspberry Pi 4", tags: ["pi4-64bit"] },
];

export interface Publication {
  /** An uncompressed image, which is removed. */
  image: string;
  version: string;
  /** A PNG for Imager's list. */
  icon: Uint8Array;
  /** xz's, from 0 to 9. */
  level: number;
  /** The folder in which the files will be hosted; by default the manifest names them where they lie. */
  hostedAt?: string;
  progress: Progress;
}

/** Returns the SHA-256 of what went in. */
async function compress({ image, level, progress }: Publication, packed: string): Promise<string> {
  const { size } = Bun.file(image);
  const hasher = new Bun.CryptoHasher("sha256");
  await using part = await open(`${packed}.part`, "w");
  const xz = Bun.spawn(["xz", `-${level}`, "--threads=0"], { stdin: "pipe", stdout: part.fd });
  let done = 0;
  for await (const chunk of Bun.file(image).stream()) {
    hasher.update(chunk);
    xz.stdin.write(chunk);
    await xz.stdin.flush();
    done += chunk.length;
    progress("Compressing", done / size);
  }
  await xz.stdin.end();
  if ((await xz.exited) !== 0) throw new PikaError("tool_failed", `xz could not write ${packed}.`);
  await rename(`${packed}.part`, packed);
  return hasher.digest("hex");
}

/** Writes the compressed image, its checksum, and the manifest without which Imager offers no settings. */
export async function publish(publication: Publication): Promise<string[]> {
  const { image, version, icon, hostedAt } = publication;
  const stem = image.replace(/\.img$/, "");
  const [packed, iconFile, manifest] = [`${image}.xz`, `${stem}.png`, `${stem}.rpi-imager-manifest`];
  const addressOf = (file: string): string =>
    hostedAt ? `${hostedAt.replace(/\/$/, "")}/${basename(file)}` : pathToFileURL(resolve(file)).href;

  const extract_size = Bun.file(image).size;
  const extract_sha256 = await compress(publication, packed);
  await rm(image);
  const image_download_sha256 = await sha256Of(packed);
  await writeFile(`${packed}.sha256`, `${image_download_sha256}  ${basename(packed)}\n`);
  await writeFile(iconFile, icon);

  const entry = {
    name: `Pika ${version}`,
    description: "The push-to-talk voice appliance, on Raspberry Pi OS Lite (64-bit)",
    icon: addressOf(iconFile),
    url: addressOf(packed),
    extract_size,
    extract_sha256,
    image_download_size: Bun.file(packed).size,
    image_download_sha256,
    release_date: new Date().toISOString().slice(0, 10),
    init_format: "cloudinit-rpi",
    devices: BOARDS.flatMap(({ tags }) => tags),
  };
  const devices = BOARDS.map((board) => ({ ...board, description: board.name, matching_type: "inclusive" }));
  await writeFile(manifest, `${JSON.stringify({ imager: { devices }, os_list: [entry] }, null, 2)}\n`);
  return [packed, `${packed}.sha256`, manifest];
}
