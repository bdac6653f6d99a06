import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { updateSchema } from "../../src/settings/appliance.ts";
import { newPrivateKey, publicKeyOf } from "../../src/update/keys.ts";
import { writeRelease } from "../../src/update/release.ts";
import { Slots } from "../../src/update/slots.ts";
import { Updates } from "../../src/update/updates.ts";
import { ROOT, scratchFolder } from "../support/basics.ts";

export const LAUNCHER = join(ROOT, "src/appliance/system/launch.sh");
export const PRIVATE_KEY = newPrivateKey();

/** A small release. Its program notes that it ran, but only if it is whole and so is the model that changed with it. */
export const contentOf = (version) => ({
  pika: `#!/bin/sh
${"# padding\n".repeat(5000)}read -r model <"$PIKA_MODELS/ears/weights"
[ "$model" = ${version} ] && [ -s "$PIKA_MODELS/voice/weights" ] && echo ${version} >"$PIKA_HOME/started"
`,
  "models/ears/weights": `${version}\n${"e".repeat(200_000)}`,
  "models/voice/weights": "v".repeat(100_000),
});

export function writeFiles(folder, content) {
  return Object.entries(content).map(([path, text]) => {
    const source = join(folder, path);
    mkdirSync(dirname(source), { recursive: true });
    writeFileSync(source, text, { mode: 0o755 });
    return { path, source, optional: path.includes("qwen") || undefined };
  });
}

/** A web server for static files. `intercept` may answer in its place. */
export function releaseServer() {
  const folder = scratchFolder();
  const host = {
    folder,
    requests: [],
    intercept: undefined,
    publish(version, { content = contentOf(version), architecture = process.arch, ...options } = {}) {
      const files = writeFiles(scratchFolder(), content);
      return writeRelease({ version, architecture, files }, { folder, privateKey: PRIVATE_KEY, ...options });
    },
    [Symbol.dispose]: () => void server.stop(true),
  };
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch(request) {
      const name = new URL(request.url).pathname.replace("/pika/", "");
      const from = Number(request.headers.get("range")?.match(/\d+/)?.[0] ?? 0);
      host.requests.push({ name, from });
      if (!(await Bun.file(join(folder, name)).exists())) return new Response("", { status: 404 });
      const bytes = readFileSync(join(folder, name));
      const range = { status: 206, headers: { "Content-Range": `bytes ${from}-${bytes.length - 1}/${bytes.length}` } };
      return (await host.intercept?.(name, bytes)) ?? new Response(bytes.subarray(from), from ? range : {});
    },
  });
  return Object.assign(host, { url: `${server.url}pika` });
}

/** The folders of an installed service, and the real launcher. */
export function makeDevice({ url, version = "1.0.0", public_keys = [publicKeyOf(PRIVATE_KEY)] } = {}) {
  const env = { PATH: process.env.PATH, PIKA_HOME: scratchFolder(), PIKA_SLOTS: scratchFolder() };
  const slots = new Slots(env.PIKA_SLOTS);
  writeFiles(slots.path("a"), { ...contentOf(version), version });
  symlinkSync("a", slots.path("current"));
  const settings = updateSchema.parse({ url, public_keys });
  const launch = (parameters, more) =>
    Bun.spawn(["sh", LAUNCHER, ...parameters], { env: { ...env, ...more }, stdio: ["ignore", "ignore", "ignore"] })
      .exited;
  const device = {
    env,
    slots,
    settings,
    updates: (options) => new Updates({ env, settings: () => settings, ...options }),
    /** The version that the launcher started, if it ran. */
    async start(more) {
      const note = Bun.file(join(env.PIKA_HOME, "started"));
      rmSync(note.name, { force: true });
      await launch([], more);
      return (await note.exists()) ? (await note.text()).trim() : undefined;
    },
    stopped: (SERVICE_RESULT, EXIT_STATUS) => launch(["stopped"], { SERVICE_RESULT, EXIT_STATUS }),
    async update() {
      await device.updates().install();
      await device.start();
      await slots.confirm();
    },
  };
  return device;
}
