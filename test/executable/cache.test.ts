import { expect, test } from "bun:test";
import { mkdirSync, readdirSync, readFileSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { lockedPackage, unpackVerified } from "../../image/executable/packages.ts";
import { cachedFolder } from "../../src/base/native/cached-folder.ts";
import { scratchFolder } from "../support/basics.ts";

const writing = (text) => (draft) => writeFileSync(join(draft, "lib.so"), text);
const contentOf = (folder) => readFileSync(join(folder, "lib.so"), "utf8");
const setAge = (path, hours) => utimesSync(path, new Date(), new Date(Date.now() - hours * 3_600_000));

test("a folder is made once, and again only when it is damaged", () => {
  const parent = scratchFolder();
  const folder = cachedFolder(parent, "a", writing("first"));
  expect(contentOf(cachedFolder(parent, "a", writing("second")))).toBe("first");
  truncateSync(join(folder, "lib.so"));
  expect(contentOf(cachedFolder(parent, "a", writing("third")))).toBe("third");
});

test("a failure half-way leaves nothing, and says what to do", () => {
  const parent = scratchFolder();
  const fillDisk = (draft) => {
    writing("half")(draft);
    throw new Error("ENOSPC");
  };
  expect(() => cachedFolder(parent, "a", fillDisk)).toThrow("can't write to my cache");
  expect(readdirSync(parent)).toEqual([]);
});

test("when another process finishes first, its folder stays", () => {
  const parent = scratchFolder();
  const folder = cachedFolder(parent, "a", (draft) => {
    cachedFolder(parent, "a", writing("theirs"));
    writing("ours")(draft);
  });
  expect([contentOf(folder), readdirSync(parent)]).toEqual(["theirs", ["a"]]);
});

test("the versions that were used last survive a new one, and so does a draft in progress", () => {
  const parent = scratchFolder();
  for (const [index, name] of ["running", "failed", "previous"].entries()) {
    setAge(cachedFolder(parent, name, writing(name)), 10 - index);
  }
  for (const name of ["draft-old", "draft-new"]) mkdirSync(join(parent, name));
  setAge(join(parent, "draft-old"), 2);
  cachedFolder(parent, "running", writing("unused"));
  cachedFolder(parent, "update", writing("update"));
  expect(readdirSync(parent).sort()).toEqual(["draft-new", "previous", "running", "update"]);
});

test("the build refuses a package that is not the pinned one", async () => {
  const folder = scratchFolder();
  const other = await new Bun.Archive({ "package/index.js": "" }).bytes();
  await expect(unpackVerified(await lockedPackage("sherpa-onnx-linux-arm64"), other, folder)).rejects.toThrow("pins");
  expect(readdirSync(folder)).toEqual([]);
});
