import { readdir } from "node:fs/promises";
import { join } from "node:path";

const ROOT = join(import.meta.dir, "../..");
/** These only build and test Pika. The text of any other package goes along, whether or not its code does. */
const TOOLS =
  /^node_modules\/(@biomejs|@types|@typescript|@xterm|@modelcontextprotocol\/server-memory|typescript|playwright-core|fast-check)(\/|$)/;

type Section = [title: string, text: string];

const read = (...path: string[]): Promise<string> => Bun.file(join(ROOT, ...path)).text();

async function packageSections(): Promise<Section[]> {
  const locked: Record<string, { version?: string; license?: string }> = JSON.parse(
    await read("package-lock.json"),
  ).packages;
  const sections: Section[] = [];
  for (const [folder, { version, license }] of Object.entries(locked)) {
    if (!folder.startsWith("node_modules/") || !version || TOOLS.test(folder)) continue;
    // Builds for other platforms are not installed, and have the licence of the one that is.
    const names = await readdir(join(ROOT, folder)).catch(() => undefined);
    if (!names) continue;
    const files = names.filter((name) => /^(licen[cs]e|copying|notice)/i.test(name)).sort();
    const texts = await Promise.all(files.map((name) => read(folder, name)));
    const title = `${folder.split("node_modules/").at(-1)} ${version}: ${license}`;
    sections.push([title, texts.join("\n") || "This package holds no text of its licence; see those above."]);
  }
  return sections;
}

/** Every notice that has to travel with Pika. In the executable, the build has put the result in this module's place. */
export async function licenceTexts(): Promise<string> {
  const kept = (await readdir(join(ROOT, "assets/licences"))).sort().map((name) => `assets/licences/${name}`);
  const sections: Section[] = [];
  for (const file of ["NOTICE.md", "LICENSE", ...kept]) sections.push([file, await read(file)]);
  sections.push(["Bun, and what it links", await read("node_modules/bun-types/docs/project/license.mdx")]);
  sections.push(...(await packageSections()));
  return sections.map(([title, text]) => `======== ${title} ========\n\n${text.trim()}\n`).join("\n");
}
