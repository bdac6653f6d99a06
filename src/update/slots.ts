import { randomUUID } from "node:crypto";
import { readdir, readFile, readlink, rename, rm, symlink } from "node:fs/promises";
import { join } from "node:path";
import { syncFolder, writeAtomically } from "../base/atomic-file.ts";
import { codeOf } from "../base/errors.ts";
import { versionSchema } from "./manifest.ts";

export interface Rejection {
  version: string;
  reason: string;
}

/** For `.catch`: a file that is not there is no failure. */
export function unlessMissing(error: unknown): undefined {
  if (codeOf(error) === "ENOENT") return undefined;
  throw error;
}

/**
 * The folder that Pika shares with its launcher, src/appliance/system/launch.sh. Cards keep the launcher that they
 * were made with, so this layout can only be added to.
 *
 *     a/, b/            pika, models/, and last of all `version`, which marks the slot as whole
 *     current           a link to the slot that has proved itself
 *     trial             a link to the slot to try at the next start; renamed to `current` or `went-back`
 *     attempts          a character for each start of the trial
 *     rejected/VERSION  why that version is not tried again
 */
export class Slots {
  constructor(readonly folder: string) {}

  path(...parts: string[]): string {
    return join(this.folder, ...parts);
  }

  slotOf(link: "current" | "trial"): Promise<string | undefined> {
    return readlink(this.path(link)).catch(unlessMissing);
  }

  async idle(): Promise<string> {
    return (await this.slotOf("current")) === "a" ? "b" : "a";
  }

  /** Of a slot or a link to one; undefined when the slot is not whole. */
  async versionOf(slot: string): Promise<string | undefined> {
    return versionSchema.safeParse(await this.read(slot, "version")).data;
  }

  async reasonAgainst(version: string): Promise<string | undefined> {
    const reason = await this.read("rejected", version);
    return reason === "" ? "It did not start." : reason;
  }

  async rejections(): Promise<Rejection[]> {
    const names = (await readdir(this.path("rejected")).catch(unlessMissing)) ?? [];
    const versions = names.filter((name) => versionSchema.safeParse(name).success).sort(Bun.semver.order);
    return Promise.all(
      versions.map(async (version) => ({ version, reason: (await this.reasonAgainst(version)) ?? "" })),
    );
  }

  reject({ version, reason }: Rejection): Promise<void> {
    return writeAtomically(this.path("rejected", version), `${reason}\n`);
  }

  /** The launcher starts `slot` next. */
  async offer(slot: string, version: string): Promise<void> {
    for (const name of ["attempts", "went-back", `rejected/${version}`]) await rm(this.path(name), { force: true });
    await syncFolder(this.folder);
    await symlink(slot, this.path("trial"));
    await syncFolder(this.folder);
  }

  /** One rename both ends the trial and makes the switch last. */
  async confirm(): Promise<void> {
    await rename(this.path("trial"), this.path("current"));
    await syncFolder(this.folder);
  }

  /** From 0 to 99. Another draw for each version, so that the same devices are not always the first. */
  async placeInRollout(version: string): Promise<number> {
    let id = await this.read("device-id");
    if (!id) {
      id = randomUUID();
      await writeAtomically(this.path("device-id"), id);
    }
    return Bun.CryptoHasher.hash("sha256", `${id} ${version}`).readUInt32BE() % 100;
  }

  private async read(...parts: string[]): Promise<string | undefined> {
    return (await readFile(this.path(...parts), "utf8").catch(unlessMissing))?.trim();
  }
}
