import { chmod, link, mkdir, readdir, rm, statfs } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { MODEL_IDS, MODELS } from "../../models/manifest.ts";
import { syncFolder, writeAtomically } from "../base/atomic-file.ts";
import { sha256Of, sizeOf } from "../base/download.ts";
import { PikaError } from "../base/errors.ts";
import { EXECUTABLE, hostedName, type Manifest, type ReleaseFile } from "./manifest.ts";
import { type Slots, unlessMissing } from "./slots.ts";
import type { Source } from "./sources.ts";

/** For the libraries that the new executable unpacks, and for the system to go on working. */
const SPARE_BYTES = 250_000_000;

const megabytes = (bytes: number): string => `${Math.ceil(bytes / 1e6)} MB`;
const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

async function findCopy(file: ReleaseFile, candidates: string[]): Promise<string | undefined> {
  for (const path of candidates) {
    if (sizeOf(path) === file.bytes && (await sha256Of(path)) === file.sha256) return path;
  }
}

/** The files of the models that the owner added, by their place in a slot. */
async function addedModelFiles(slots: Slots): Promise<string[]> {
  const added: string[] = [];
  for (const id of MODEL_IDS.filter((model) => MODELS[model].use !== "core")) {
    const names = (await readdir(slots.path("current/models", id)).catch(unlessMissing)) ?? [];
    added.push(...names.filter((name) => !name.endsWith(".part")).map((name) => `models/${id}/${name}`));
  }
  return added;
}

async function checkRoom(slots: Slots, version: string, bytes: number): Promise<void> {
  const { bavail, bsize } = await statfs(slots.folder);
  const [needed, free] = [bytes + SPARE_BYTES, bavail * bsize];
  if (needed <= free) return;
  throw new PikaError("no_room", `${version} needs ${megabytes(needed)}, and the card has ${megabytes(free)} free.`, {
    hint: "Delete something from the card, or move to a bigger one.",
  });
}

/** Gets each file onto the card, and tells where each is by its place in a slot. No slot is touched. */
async function gather(
  slots: Slots,
  manifest: Manifest,
  source: Source,
  onProgress: (share: number) => void,
): Promise<Map<string, string>> {
  const downloads = slots.path("downloads");
  const downloadOf = (file: ReleaseFile): string => join(downloads, hostedName(file));
  await mkdir(downloads, { recursive: true });
  for (const name of await readdir(downloads)) {
    const isOfThisRelease = manifest.files.some((file) => hostedName(file) === basename(name, ".part"));
    if (!isOfThisRelease) await rm(join(downloads, name));
  }

  const added = await addedModelFiles(slots);
  const owns = (file: ReleaseFile): boolean => added.some((path) => dirname(path) === dirname(file.path));
  const wanted = manifest.files.filter((file) => !file.optional || owns(file));
  const kept = added.filter((path) => !wanted.some((file) => dirname(file.path) === dirname(path)));
  const places = new Map(kept.map((path) => [path, slots.path("current", path)]));
  const missing: ReleaseFile[] = [];
  for (const file of wanted) {
    const copy = await findCopy(file, [slots.path("current", file.path), downloadOf(file)]);
    places.set(file.path, copy ?? downloadOf(file));
    if (!copy) missing.push(file);
  }

  const total = sum(missing.map((file) => file.bytes));
  const begun = sum(missing.map((file) => sizeOf(`${downloadOf(file)}.part`)));
  await checkRoom(slots, manifest.version, total - begun);
  let done = 0;
  for (const file of manifest.files) {
    if (missing.includes(file)) {
      await source.take(file, downloadOf(file), (bytes) => onProgress((done + bytes) / total));
      done += file.bytes;
    } else await source.skip(file);
  }
  return places;
}

/** Puts a release into the idle slot. Files that did not change are shared between the slots as hard links. */
export async function fillIdleSlot(
  slots: Slots,
  manifest: Manifest,
  source: Source,
  onProgress: (share: number) => void,
): Promise<string> {
  const places = await gather(slots, manifest, source, onProgress);
  const slot = await slots.idle();
  const folder = slots.path(slot);
  await rm(join(folder, "version"), { force: true });
  await syncFolder(folder).catch(unlessMissing);
  await rm(folder, { recursive: true, force: true });

  await mkdir(join(folder, "models"), { recursive: true });
  for (const [path, place] of places) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await link(place, join(folder, path));
  }
  await chmod(join(folder, EXECUTABLE), 0o755);
  for (const path of new Set([...[...places.keys()].map(dirname), "models"])) await syncFolder(join(folder, path));
  await writeAtomically(join(folder, "version"), `${manifest.version}\n`, 0o644);
  await rm(slots.path("downloads"), { recursive: true });
  return slot;
}
