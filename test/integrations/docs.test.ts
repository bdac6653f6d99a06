import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { viaOf } from "../../src/integrations/protocol.ts";
import { PROTOCOLS } from "../../src/integrations/protocols/index.ts";
import { parseSettings } from "../../src/settings/load.ts";
import { ROOT, scratchFolder } from "../support/basics.ts";
import { NEVER, ON, serve } from "./support.ts";

const page = readFileSync(join(ROOT, "docs/devices.md"), "utf8");
const blocksIn = (language) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, code]) => code);

test("every recipe loads, and every protocol has one", () => {
  const devices = blocksIn("toml").flatMap((recipe) => parseSettings(recipe, "pika.toml").devices);
  expect(new Set(devices.map(({ via }) => via))).toEqual(new Set(PROTOCOLS.map(viaOf)));
});

test("the example of a new protocol works", async () => {
  const folder = join(ROOT, "src/integrations/protocols");
  const file = join(scratchFolder(), "acme.ts");
  const [source] = blocksIn("ts");
  writeFileSync(
    file,
    source.replace(/from "(.*)"/g, (_, path) => `from ${JSON.stringify(Bun.resolveSync(path, folder))}`),
  );
  const { acme } = await import(file);
  using server = serve(({ url }) => new Response(url.pathname.replace("/power/", "")));
  const device = acme.schema.parse({ name: "Lamp", via: "acme", url: server.url });
  expect(await acme.adapt(device).set(ON, NEVER)).toEqual(ON);
});
