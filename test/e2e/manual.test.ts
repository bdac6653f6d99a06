import { expect, test } from "bun:test";
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseSettings } from "../../src/settings/load.ts";
import { ROOT, scratchFolder } from "../support/basics.ts";
import { homeWith, pika } from "../support/pika.ts";
import { spokenWav } from "../support/speech.ts";

const PAGES = [...new Bun.Glob("*.md").scanSync(ROOT), ...new Bun.Glob("docs/*.md").scanSync(ROOT)];
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const blockIn = (text, language) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "s").exec(text)[1];
const exampleUnder = (page, heading) => blockIn(textOf(page).split(`## ${heading}\n`)[1], "ts");

/** The launcher of a copy of Pika that has one more file, which `listFile` imports and adds to `list`. */
function pikaWith({ file, source, listFile, list, name }) {
  const copy = scratchFolder();
  const parts = ["src", "machines", "models", "assets", "pika", "bunfig.toml", "tsconfig.json", "package.json"];
  for (const part of parts) cpSync(join(ROOT, part), join(copy, part), { recursive: true });
  for (const part of ["node_modules", "package-lock.json"]) symlinkSync(join(ROOT, part), join(copy, part));
  writeFileSync(join(copy, dirname(listFile), file), source);
  const listed = textOf(listFile).replace(new RegExp(`const ${list}\\b.*? = \\[`), `$&${name},`);
  writeFileSync(join(copy, listFile), `import { ${name} } from "./${file}";\n${listed}`);
  return join(copy, "pika");
}

test("a skill added as the manual says is heard and answers", async () => {
  const source = exampleUnder("docs/architecture.md", "Add a skill");
  const program = pikaWith({
    file: "dice.ts",
    source,
    listFile: "src/skills/skills.ts",
    list: "SKILLS",
    name: "diceSkill",
  });
  const heard = await pika(["hear", "--json", await spokenWav("Roll a twelve sided die.")], { program });
  expect(heard.lines).toMatchObject([
    { actions: [{ slots: { name: "dice", sides: 12 } }], reply: expect.stringMatching(/^It's a \d+\.$/) },
  ]);
});

test("a device protocol added as the manual says is checked, documented and switches its device", async () => {
  const source = exampleUnder("docs/devices.md", "Add a device protocol");
  const listFile = "src/integrations/protocols/index.ts";
  const program = pikaWith({ file: "acme.ts", source, listFile, list: "PROTOCOLS", name: "acme" });
  const paths = [];
  await using server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch({ url }) {
      paths.push(new URL(url).pathname);
      return new Response("on");
    },
  });
  const settings = '[[devices]]\nname = "Porch Light"\nvia = "acme"\n';
  const home = homeWith(`${settings}url = "${server.url}"`);
  expect((await pika(["tell", "turn on the porch light"], { program, home })).out).toBe("Turned on Porch Light.\n");
  expect(paths).toEqual(["/power/on"]);
  expect((await pika(["config", "check"], { program, home: homeWith(settings) })).err).toContain("url: is missing");
  expect((await pika(["config", "keys"], { program })).out).toContain("acme");
});

test("the README's settings load", () => {
  expect(parseSettings(blockIn(textOf("README.md"), "toml"), "pika.toml").devices).toMatchObject([{ via: "gpio" }]);
});

test("every link in the manual leads to a file, and to a heading in it", () => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const anchorsIn = (page) => [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading));
  const broken = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/(?:\]\(|src=")(?!https?:)([\w./-]*)(?:#([\w-]+))?[)"]/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsIn(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect([PAGES.length > 10, broken]).toEqual([true, []]);
});
