import { join } from "node:path";
import type { BunPlugin } from "bun";
import { pageFiles } from "./page-files.ts";

const FOLDER = join(import.meta.dir, "../../node_modules/.cache/pika-page");

/** For the executable's build: embeds the bundled page as files, which take no memory until they are asked for. */
export const pagePlugin: BunPlugin = {
  name: "console page",
  async setup(build) {
    const { tag, files } = await pageFiles();
    const names = Object.keys(files);
    const pathOf = (name: string): string => join(FOLDER, `${name}.gz`);
    for (const [name, content] of Object.entries(files)) await Bun.write(pathOf(name), content);
    const contents = [
      ...names.map((name, index) => `import file${index} from ${JSON.stringify(pathOf(name))} with { type: "file" };`),
      `export const pageFiles = async () => ({ tag: "${tag}", files: {`,
      ...names.map((name, index) => `"${name}": Bun.file(file${index}),`),
      "} });",
    ].join("\n");
    build.onLoad({ filter: /[\\/]console[\\/]page-files\.ts$/ }, () => ({ contents, loader: "js" }));
  },
};
