/** `npm run docs`: writes the list of keys in docs/settings.md anew from the schema. */
import { join } from "node:path";
import { keysAsMarkdown } from "../src/settings/reference.ts";

const MARK = "<!-- The rest of this page is written from the schema by `npm run docs`. -->";
const page = Bun.file(join(import.meta.dir, "../docs/settings.md"));
await page.write(`${(await page.text()).split(MARK)[0]}${MARK}\n\n${keysAsMarkdown()}\n`);
