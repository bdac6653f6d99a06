import { expect, test } from "bun:test";
import { join } from "node:path";
import { PARTS } from "../../src/doctor/finding.ts";
import { parseSettings } from "../../src/settings/load.ts";
import { ROOT } from "../support/basics.ts";

const page = (name) => Bun.file(join(ROOT, "docs", name)).text();

test("every recipe on the building page loads", async () => {
  const recipes = [...(await page("building.md")).matchAll(/```toml\n(.*?)```/gs)].map(([, toml]) => toml);
  expect(recipes.length).toBeGreaterThan(3);
  for (const toml of recipes) expect(parseSettings(toml, "building.md")).toMatchObject(Bun.TOML.parse(toml));
});

test("the troubleshooting page lists each part of the doctor", async () => {
  expect((await page("troubleshooting.md")).match(/(?<=^\| `)\w+(?=` +\|)/gm)).toEqual(PARTS);
});
