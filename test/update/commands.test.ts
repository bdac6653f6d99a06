import { expect, test } from "bun:test";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/basics.ts";
import { homeWith, pika } from "../support/pika.ts";
import { makeDevice, releaseServer } from "./device.ts";

test.skipIf(process.platform !== "linux")("a key, a release, and its way onto a device and off again", async () => {
  using server = releaseServer();
  const key = join(scratchFolder(), "signing.pem");
  const publicKey = (await pika(["release", "key", key])).out.trim();
  expect(statSync(key).mode & 0o777).toBe(0o600);
  expect((await pika(["release", "key", key])).out.trim()).toBe(publicKey);

  const make = ["release", "make", "1.1.0", "--key", key, "--out", server.folder, "--json", "--executable"];
  expect((await pika([...make, key])).err).toContain("is not an arm64 or x64 Linux executable");
  const [{ bundle }] = (await pika([...make, "/bin/true", "--rollout", "0", "--notes", "Hears better."])).lines;

  const { env, slots } = makeDevice();
  const home = homeWith(`update = { url = "${server.url}", public_keys = ["${publicKey}"] }`);
  const update = (words, more) => pika(["update", ...words], { home, env: { PIKA_SLOTS: env.PIKA_SLOTS }, ...more });
  expect((await update([])).out).toBe(
    "1.1.0 goes to 0% of devices first, and this is not one of them.\nHears better.\n",
  );
  const applied = await update(["apply", "-", "--json"], { stdin: readFileSync(bundle) });
  expect(applied.lines).toMatchObject([{ outcome: "installed", version: "1.1.0" }]);
  expect(applied.err).toContain("100%");
  await slots.confirm();
  expect((await update(["rollback"])).out).toContain("goes back to 1.0.0");
  expect((await update(["status"])).out).toContain("1.1.0 is not tried again. You rolled it back.");
});

test("with no key, pika update says that updates are off", async () => {
  expect(await pika(["update"])).toMatchObject({
    code: 1,
    err: expect.stringContaining("Updates are off: no public key"),
  });
});

test("a mistyped command is not left as a bare missing file", async () => {
  expect(await pika(["update", "chek"])).toMatchObject({ code: 1, err: expect.stringContaining("pika update --help") });
});
