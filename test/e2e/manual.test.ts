import { expect, test } from "bun:test";
import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseSettings } from "../../src/settings/load.ts";
import { ROOT, scratchFolder } from "../support/basics.ts";
import { homeWith, pika } from "../support/pika.ts";
import { spokenWav } from "../support/speech.ts";

const PAGES = [...new Bun.Glob("*.md").scanSync(ROOT), ...new Bun.Glob("docs/*.md").scanSync(ROOT)];
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const blockIn = (text, language) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "s").exec(text)[1];
const exampleUnder = (page, heading) => blockIn(textOf(page).split(`## ${heading}\n`)[1], "ts");

/** A copy of Pika, and ways to write and change its files. */
function copyOfPika() {
  const root = scratchFolder();
  const parts = [
    "src",
    "machines",
    "models",
    "assets",
    "scripts",
    "pika",
    "bunfig.toml",
    "tsconfig.json",
    "package.json",
  ];
  for (const part of parts) cpSync(join(ROOT, part), join(root, part), { recursive: true });
  for (const part of ["node_modules", "package-lock.json"]) symlinkSync(join(ROOT, part), join(root, part));
  const write = (file, text) => Bun.write(join(root, file), text);
  const edit = (file, change) => write(file, change(readFileSync(join(root, file), "utf8")));
  return { root, program: join(root, "pika"), write, edit };
}

const blocksUnder = (heading) =>
  [
    ...textOf("docs/architecture.md")
      .split(`## ${heading}\n`)[1]
      .split("\n## ")[0]
      .matchAll(/```\w+\n(.*?)```/gs),
  ].map(([, block]) => block);

test("a skill added as the manual says is heard, understood in loose wordings, and offered as a tool", async () => {
  const [skill, english, line] = blocksUnder("Add a skill");
  const { root, program, write, edit } = copyOfPika();
  await write("src/skills/cards/skill.ts", skill);
  await write("src/skills/cards/en.toml", english);
  await edit("src/skills/index.ts", (text) => text + line);
  const heard = await pika(["hear", "--json", await spokenWav("Deal me twelve cards.")], { program });
  expect(heard.lines).toMatchObject([{ tier: "template", reply: "I dealt 12 cards, and 40 are left." }]);
  const tool = (await pika(["intents", "--json"], { program })).lines.find((it) => it.function.name === "deal_cards");
  expect(tool.function.parameters).toMatchObject({
    properties: { count: { type: "integer", maximum: 52 } },
    required: ["count"],
  });

  expect(await Bun.spawn([process.execPath, "scripts/train.ts"], { cwd: root, stdout: "ignore" }).exited).toBe(0);
  const told = async (sentence) => (await pika(["tell", "--json", sentence], { program })).lines[0];
  expect(await told("could you hand us seven cards")).toMatchObject({
    tier: "classifier",
    actions: [{ slots: { count: 7 } }],
  });
  expect((await told("draw me 90 cards")).reply).toBe("That goes from 1 to 52. How many?");
}, 600_000);

test("a kind of device added as the manual says is set up, named and worked", async () => {
  const [capability, kind, skill, english] = blocksUnder("Add a kind of device");
  const { program, write, edit } = copyOfPika();
  await edit("src/home/capabilities.ts", (text) =>
    text.replace("CAPABILITIES = {\n", `$&${capability}`).replace("kinds = {\n", `$&${kind}`),
  );
  await write("src/skills/pets/skill.ts", skill);
  await write("src/skills/pets/en.toml", english);
  await edit("src/skills/index.ts", (text) => `${text}export { pets } from "./pets/skill.ts";`);
  const home = homeWith(
    'devices = [{ name = "Cat Bowl", kind = "feeder", room = "Hall" }, { name = "Lamp", room = "Hall" }]',
  );
  for (const sentence of ["fill the cat bowl", "fill the hall feeder"]) {
    expect((await pika(["tell", sentence], { program, home })).out).toBe("Filled Cat Bowl.\n");
  }
});

test("a device protocol added as the manual says is checked, documented and switches its device", async () => {
  const { program, write, edit } = copyOfPika();
  await write("src/integrations/protocols/acme.ts", exampleUnder("docs/devices.md", "Add a device protocol"));
  await edit(
    "src/integrations/protocols/index.ts",
    (text) => `import { acme } from "./acme.ts";\n${text.replace(/const PROTOCOLS\b.*? = \[/, "$&acme,")}`,
  );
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
