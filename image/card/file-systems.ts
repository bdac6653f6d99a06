import { mkdtemp, rm, symlink, truncate, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { Entry } from "../../src/appliance/service-files.ts";
import { sha256Of } from "../../src/base/download.ts";
import { PikaError } from "../../src/base/errors.ts";
import { runTool, startTool } from "./tools.ts";

// The tools run beside their file, as each gives some characters of a path, such as ? or @, a meaning of its own.

/** The FAT partition inside an image, through mtools. */
export class BootFiles {
  constructor(
    private readonly image: string,
    private readonly offset: number,
  ) {}

  async read(name: string): Promise<string | undefined> {
    return (await this.copy(`::${name}`, "-").catch(() => undefined))?.toString();
  }

  async write(name: string, text: string): Promise<void> {
    await this.copy("-", `::${name}`, text);
    if ((await this.read(name)) !== text)
      throw new PikaError("bake_failed", `${name} did not reach the boot partition.`);
  }

  private copy(from: string, to: string, input?: string): Promise<Buffer> {
    const drive = `${basename(this.image)}@@${this.offset}`;
    return runTool("mcopy", ["-o", "-i", drive, from, to], { cwd: dirname(this.image), input });
  }
}

function foldersAbove(path: string): string[] {
  const parent = dirname(path);
  return parent === "/" ? [] : [...foldersAbove(parent), parent];
}

/** An ext4 file system in a file of its own, through debugfs. resize2fs destroys one that lies inside an image. */
export class RootFiles {
  constructor(private readonly file: string) {}

  async has(path: string): Promise<boolean> {
    return (await this.ask(`stat ${path}`)).includes("Inode:");
  }

  /** Empty when there is no such file. */
  read(path: string): Promise<string> {
    return this.ask(`cat ${path}`);
  }

  async list(folder: string): Promise<string[]> {
    return (await this.ask(`ls -p ${folder}`)).split("\n").flatMap((line) => line.split("/")[5] || []);
  }

  async grow(size: number): Promise<void> {
    await truncate(this.file, size);
    await runTool("e2fsck", ["-fp", this.file], { tolerate: 1 });
    await runTool("resize2fs", [this.file]);
  }

  async write(entries: Entry[]): Promise<void> {
    const sources = await mkdtemp(join(dirname(this.file), "sources-"));
    const commands: string[] = [];
    for (const folder of new Set(entries.flatMap(({ path }) => foldersAbove(path)))) {
      if (!(await this.has(folder))) commands.push(`mkdir ${folder}`);
    }
    for (const [index, entry] of entries.entries()) {
      const [name, source] = [basename(entry.path), join(sources, String(index))];
      commands.push(`cd ${dirname(entry.path)}`);
      if (await this.has(entry.path)) commands.push(`rm ${name}`);
      if ("linkTo" in entry) commands.push(`symlink ${name} ${entry.linkTo}`);
      else {
        await ("text" in entry ? writeFile(source, entry.text) : symlink(resolve(entry.copyOf), source));
        commands.push(`write ${basename(sources)}/${index} ${name}`);
        commands.push(`set_inode_field ${name} mode ${entry.executable ? "0100755" : "0100644"}`);
      }
    }
    const debugfs = this.start(["-w", "-f", "-"], `${commands.join("\n")}\n`);
    await new Response(debugfs.output).text();
    // debugfs exits with 0 whatever fails, so its complaints are read, and so is every file.
    const [, ...complaints] = (await debugfs.finished()).trim().split("\n");
    for (const [index, { path, ...entry }] of entries.entries()) {
      if ("linkTo" in entry || (await this.sha256Of(path)) === (await sha256Of(join(sources, String(index))))) continue;
      complaints.push(`${path} does not read back as it was written.`);
    }
    await rm(sources, { recursive: true });
    if (complaints.length > 0) {
      throw new PikaError("bake_failed", "The files did not reach the root partition.", {
        hint: complaints.join("\n"),
      });
    }
    await runTool("e2fsck", ["-fn", this.file]);
  }

  private async sha256Of(path: string): Promise<string> {
    const hasher = new Bun.CryptoHasher("sha256");
    for await (const chunk of this.start(["-R", `cat ${path}`]).output) hasher.update(chunk);
    return hasher.digest("hex");
  }

  private ask(request: string): Promise<string> {
    return new Response(this.start(["-R", request]).output).text();
  }

  private start(parameters: string[], input?: string) {
    return startTool("debugfs", [...parameters, basename(this.file)], { cwd: dirname(this.file), input });
  }
}
