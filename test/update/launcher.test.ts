import { expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { restoreKeptState } from "../../src/appliance/kept-state.ts";
import { contentOf, makeDevice, releaseServer, writeFiles } from "./device.ts";

async function deviceOffered(pika) {
  using server = releaseServer();
  await server.publish("1.1.0", { content: { ...contentOf("1.1.0"), ...(pika && { pika }) } });
  const device = makeDevice(server);
  await device.updates().install();
  return device;
}

const reasons = async (device) => (await device.slots.rejections()).map(({ reason }) => reason);

test.each([
  ["signal", "SEGV", "It crashed (signal SEGV)."],
  ["exit-code", "1", "It quit at start (status 1)."],
  ["protocol", "0", "It quit at start (status 0)."],
  ["watchdog", "ABRT", "It stopped responding."],
  ["oom-kill", "KILL", "It ran out of memory."],
])("a trial that systemd reports as %s is undone", async (result, status, reason) => {
  const device = await deviceOffered();
  expect(await device.start()).toBe("1.1.0");
  await device.stopped(result, status);
  expect(await device.start()).toBe("1.0.0");
  expect(await reasons(device)).toEqual([reason]);
  expect(await device.slots.versionOf("went-back")).toBe("1.1.0");
});

test("a version that hangs is killed and undone", async () => {
  const device = await deviceOffered("#!/bin/sh\nexec sleep 100\n");
  expect(await device.start({ PIKA_TRIAL_SECONDS: "1" })).toBeUndefined();
  await device.stopped("signal", "KILL");
  expect(await device.start()).toBe("1.0.0");
  expect(await reasons(device)).toEqual(["It did not get ready in 1 seconds."]);
});

test("a file that is not an executable is never run", async () => {
  const device = await deviceOffered("<html>Not found</html>");
  expect(await device.start()).toBe("1.0.0");
  expect(await reasons(device)).toEqual(["It is not an executable."]);
});

test("a power cut or a clean stop is not held against a trial, until the third", async () => {
  const device = await deviceOffered();
  const started = [await device.start(), await device.start()];
  await device.stopped("success", "0");
  started.push(await device.start(), await device.start());
  expect(started).toEqual(["1.1.0", "1.1.0", "1.1.0", "1.0.0"]);
});

test("a crash of the old version, or of one that proved itself, rejects nothing", async () => {
  const device = await deviceOffered();
  await device.stopped("signal", "SEGV");
  expect(await device.start()).toBe("1.1.0");
  await device.slots.confirm();
  await device.stopped("signal", "SEGV");
  expect([await device.start(), await reasons(device)]).toEqual(["1.1.0", []]);
});

test("after a rollback, files that the new version made unreadable come back, and other changes stay", async () => {
  const device = await deviceOffered();
  const home = device.env.PIKA_HOME;
  const before = { "timers.json": '{"version":1,"timers":[60]}', "pika.toml": 'room = "Den"' };
  writeFiles(home, { ...before, "volume.json": '{"version":1,"volume":70}' });
  await device.start();
  writeFiles(home, {
    "timers.json": '{"version":2}',
    "pika.toml": "a_later_key = true",
    "volume.json": '{"version":1,"volume":20}',
  });
  // A second attempt must not take the changed files for the old version's.
  await device.start();
  await device.stopped("signal", "SEGV");
  await device.start();
  await restoreKeptState(device.slots.path("a"), home);

  const read = (name) => readFileSync(join(home, name), "utf8");
  expect({ "timers.json": read("timers.json"), "pika.toml": read("pika.toml") }).toEqual(before);
  expect(read("volume.json")).toContain("20");
  expect(read("pika.toml.rolled-back")).toBe("a_later_key = true");

  writeFileSync(join(home, "pika.toml"), "a slip of the owner's");
  await restoreKeptState(device.slots.path("a"), home);
  expect(read("pika.toml")).toBe("a slip of the owner's");
});
