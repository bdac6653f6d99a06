import { expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { newPrivateKey, publicKeyOf, signText } from "../../src/update/keys.ts";
import { manifestName, openManifest, signManifest } from "../../src/update/manifest.ts";
import { Updates } from "../../src/update/updates.ts";
import { contentOf, makeDevice, PRIVATE_KEY, releaseServer, writeFiles } from "./device.ts";

const MANIFEST = manifestName(process.arch);
const KEYS = [publicKeyOf(PRIVATE_KEY)];
const fetched = (server) => server.requests.map(({ name }) => name.replace(/^[\da-f]{16}-/, ""));

async function expectRefusal(device, attempt, code) {
  await expect(attempt).rejects.toMatchObject({ code });
  expect(await device.start()).toBe("1.0.0");
  expect(existsSync(device.slots.path("b"))).toBe(false);
}

/** Signs a changed manifest with the right key, as a faulty release tool would. */
function resign(server, change) {
  const file = join(server.folder, MANIFEST);
  const manifest = openManifest(readFileSync(file, "utf8"), KEYS);
  change(manifest);
  const text = JSON.stringify(manifest);
  writeFileSync(file, JSON.stringify({ format: 1, manifest: text, signature: signText(text, PRIVATE_KEY) }));
}

test("a release goes to the idle slot, with only what changed fetched, and progress from 0 to 1", async () => {
  using server = releaseServer();
  await server.publish("1.1.0", { notes: "Hears better." });
  const device = makeDevice(server);
  const shares = [];
  const updates = device.updates({ onProgress: (_, share) => shares.push(share) });

  expect(await updates.check()).toMatchObject({ outcome: "available", version: "1.1.0", notes: "Hears better." });
  expect(await updates.install()).toMatchObject({ outcome: "installed" });
  expect(fetched(server)).toEqual([MANIFEST, MANIFEST, "pika", "weights"]);
  const inodeIn = (slot) => statSync(device.slots.path(slot, "models/voice/weights")).ino;
  expect(inodeIn("b")).toBe(inodeIn("a"));
  expect([shares[0], ...shares.slice(-2)]).toEqual([0, 1, undefined]);
  expect(await updates.state()).toMatchObject({ version: "1.0.0", waiting: "1.1.0" });
  expect((await updates.install()).outcome).toBe("held_back");

  expect(await device.start()).toBe("1.1.0");
  await device.slots.confirm();
  expect(await updates.state()).toMatchObject({ version: "1.1.0", previous: "1.0.0", waiting: undefined });
  expect((await updates.install()).outcome).toBe("current");

  await server.publish("1.10.0");
  await device.update();
  expect([await device.slots.slotOf("current"), await device.start()]).toEqual(["a", "1.10.0"]);
});

test("a model that rotted on the card is fetched again, not carried over", async () => {
  using server = releaseServer();
  await server.publish("1.1.0");
  const device = makeDevice(server);
  writeFileSync(device.slots.path("a/models/voice/weights"), "x".repeat(100_000));
  await device.update();
  expect(readFileSync(device.slots.path("b/models/voice/weights"), "utf8")).toBe("v".repeat(100_000));
});

test("the local LLM stays with a device that has it, and reaches no other", async () => {
  using server = releaseServer();
  const [owner, other] = [makeDevice(server), makeDevice(server)];
  writeFiles(owner.slots.path("a"), { "models/qwen/old.gguf": "old" });
  await server.publish("1.1.0");
  await owner.update();
  expect(readdirSync(owner.slots.path("current/models/qwen"))).toEqual(["old.gguf"]);

  await server.publish("1.2.0", { content: { ...contentOf("1.2.0"), "models/qwen/new.gguf": "new" } });
  await Promise.all([owner.update(), other.update()]);
  expect(readdirSync(owner.slots.path("current/models/qwen"))).toEqual(["new.gguf"]);
  expect(existsSync(other.slots.path("current/models/qwen"))).toBe(false);
});

test("a download that broke off goes on from where it stopped", async () => {
  using server = releaseServer();
  await server.publish("1.1.0");
  const device = makeDevice(server);
  const stopper = new AbortController();
  server.intercept = (name, bytes) =>
    name.endsWith("weights")
      ? new Response(new ReadableStream({ start: (stream) => stream.enqueue(bytes.subarray(0, 150_000)) }))
      : undefined;
  const onProgress = (_, share) => share > 0.79 && stopper.abort();
  await expect(device.updates({ signal: stopper.signal, onProgress }).install()).rejects.toThrow();

  server.intercept = undefined;
  server.requests.length = 0;
  await device.update();
  expect(fetched(server)).toEqual([MANIFEST, "weights"]);
  expect(server.requests[1].from).toBeGreaterThan(140_000);
  expect(await device.start()).toBe("1.1.0");
});

test.each([
  ["bad_signature", "another key", (server) => server.publish("1.1.0", { privateKey: newPrivateKey() })],
  ["older_version", "an older version", (server) => server.publish("0.9.0")],
  ["older_version", "a pre-release of this version", (server) => server.publish("1.0.0-beta.1")],
  ["wrong_architecture", "another architecture", (s) => resign(s, (m) => Object.assign(m, { architecture: "riscv" }))],
  ["no_room", "more than fits", (s) => resign(s, (m) => Object.assign(m.files[0], { bytes: 2 ** 50 }))],
  ["bad_download", "a smaller size", (s) => resign(s, (m) => m.files[0].bytes--)],
  ["bad_download", "a larger size", (s) => resign(s, (m) => m.files[0].bytes++)],
  [
    "bad_release",
    "a path out of the slot",
    (s) => resign(s, (m) => Object.assign(m.files[1], { path: "models/../x" })),
  ],
  ["bad_release", "no executable", (s) => resign(s, (m) => m.files.shift())],
])("refuses with %s: %s", async (code, _, spoil) => {
  using server = releaseServer();
  await server.publish("1.1.0");
  await spoil(server);
  const device = makeDevice(server);
  await expectRefusal(device, device.updates().install(), code);
});

test.each([
  ["bad_download", "a wrong hash", "-pika", (bytes) => new Response(bytes.reverse())],
  ["bad_signature", "a changed manifest", ".json", (bytes) => new Response(`${bytes}`.replace("1.1.0", "9.1.0"))],
  ["newer_format", "a later format", ".json", (bytes) => new Response(`${bytes}`.replace('"format":1', '"format":2'))],
  ["bad_release", "a hotel's login page", ".json", () => new Response("<html>Log in</html>")],
  ["bad_release", "a huge manifest", ".json", () => new Response(" ".repeat(5_000_000))],
  ["no_release", "an error", ".json", () => new Response("", { status: 500 })],
])("refuses with %s when the server sends %s", async (code, _, ending, answer) => {
  using server = releaseServer();
  await server.publish("1.1.0");
  server.intercept = (name, bytes) => (name.endsWith(ending) ? answer(bytes) : undefined);
  const device = makeDevice(server);
  await expectRefusal(device, device.updates().install(), code);
});

test("a server that is down is named, but not a token in its address", async () => {
  const server = releaseServer();
  server[Symbol.dispose]();
  const error = await makeDevice({ url: `${server.url}?token=hush` })
    .updates()
    .check()
    .catch((thrown) => thrown);
  expect(error.message).toStartWith("Couldn't reach 127.0.0.1:");
  expect(error.message + error.hint).not.toContain("hush");
});

test("with no public key, or outside the service, updates are off and say so", async () => {
  using server = releaseServer();
  const { bundle } = await server.publish("1.1.0");
  const device = makeDevice({ ...server, public_keys: [] });
  expect((await device.updates().state()).off).toBe("Updates are off: no public key is set.");
  await expectRefusal(device, device.updates().install(), "updates_off");
  await expectRefusal(device, device.updates().installFile(Bun.file(bundle).stream()), "updates_off");
  const checkout = new Updates({ env: {}, settings: () => makeDevice(server).settings });
  await expect(checkout.check()).rejects.toThrow("not the installed service");
  expect(server.requests).toEqual([]);
});

test("any one of several keys will do, so a key can be replaced", async () => {
  using server = releaseServer();
  await server.publish("1.1.0");
  const device = makeDevice({ ...server, public_keys: [publicKeyOf(newPrivateKey()), ...KEYS] });
  expect((await device.updates().check()).outcome).toBe("available");
});

test("a release reaches about its share of devices, and a wider one keeps them", async () => {
  using server = releaseServer();
  const device = makeDevice(server);
  async function takers(rollout) {
    await server.publish("1.1.0", { rollout });
    const found = [];
    for (let id = 0; id < 100; id++) {
      writeFileSync(device.slots.path("device-id"), `device ${id}`);
      if ((await device.updates().check()).outcome === "available") found.push(id);
    }
    return found;
  }
  const [few, more] = [await takers(20), await takers(60)];
  expect(few.length).toBeWithin(10, 31);
  expect(more.length).toBeWithin(48, 73);
  expect(more).toEqual(expect.arrayContaining(few));
  await server.publish("1.1.0", { rollout: 0 });
  expect((await device.updates().install()).outcome).toBe("held_back");
  expect((await device.updates({ force: true }).install()).outcome).toBe("installed");
});

test("a release is taken from a file, in chunks of any size, whatever its share", async () => {
  using server = releaseServer();
  const bytes = readFileSync((await server.publish("1.1.0", { rollout: 0 })).bundle);
  const inChunks = fc.asyncProperty(fc.integer({ min: 300, max: bytes.length }), async (size) => {
    const chunks = Array.from({ length: bytes.length / size + 1 }, (_, at) =>
      bytes.subarray(at * size, (at + 1) * size),
    );
    const device = makeDevice();
    await device.updates().installFile(ReadableStream.from(chunks));
    expect(await device.start()).toBe("1.1.0");
  });
  await fc.assert(inChunks, { seed: 8, numRuns: 8, examples: [[301]] });
});

test("a file that is cut short, changed or something else is refused", async () => {
  using server = releaseServer();
  const bytes = readFileSync((await server.publish("1.1.0")).bundle);
  const device = makeDevice();
  for (const [content, code] of [
    [bytes.subarray(0, 100_000), "bad_download"],
    [Buffer.from(bytes).fill(0, 100_000, 100_001), "bad_download"],
    [Buffer.alloc(1_000_000), "bad_release"],
    ["", "bad_release"],
  ]) {
    await expectRefusal(device, device.updates().installFile(new Blob([content]).stream()), code);
  }
});

test("no change to a signed manifest gets another manifest through", () => {
  const files = [{ path: "pika", bytes: 1, sha256: "0".repeat(64) }];
  const manifest = { product: "pika", version: "1.1.0", architecture: "arm64", rollout: 100, files };
  const signed = signManifest(manifest, PRIVATE_KEY);
  const changed = fc.property(fc.nat(signed.length - 1), fc.nat(3), fc.string({ maxLength: 3 }), (at, cut, added) => {
    let opened = null;
    try {
      opened = openManifest(signed.slice(0, at) + added + signed.slice(at + cut), KEYS);
    } catch (error) {
      return expect(error.name).toBe("PikaError");
    }
    expect(opened).toEqual(manifest);
  });
  fc.assert(changed, { seed: 8, numRuns: 500 });
});

test("of two updates at once, one is turned away", async () => {
  using server = releaseServer();
  await server.publish("1.1.0");
  const device = makeDevice(server);
  let second = null;
  server.intercept = async () => {
    second ??= await device
      .updates()
      .install()
      .catch((error) => error.message);
  };
  expect((await device.updates().install()).outcome).toBe("installed");
  expect(second).toBe("An update is already being installed.");
});

test("the owner can roll back, and the version left is not installed again", async () => {
  using server = releaseServer();
  await server.publish("1.1.0");
  const device = makeDevice(server);
  await expect(device.updates().rollBack()).rejects.toMatchObject({ code: "no_previous" });
  await device.update();
  await device.updates().rollBack();
  expect(await device.start()).toBe("1.0.0");
  await device.slots.confirm();
  expect((await device.updates().install()).message).toBe("1.1.0 is not tried again. You rolled it back.");
  await device.updates({ force: true }).install();
  expect(await device.start()).toBe("1.1.0");
});
