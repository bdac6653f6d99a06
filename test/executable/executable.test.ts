import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { powerOf } from "../../src/audio/samples.ts";
import { decodeWav } from "../../src/audio/wav.ts";
import { checkBuiltAs } from "../../src/update/built-as.ts";
import { eventually, lacksTestLlm, MODELS_FOLDER, ROOT, scratchFolder, TEST_LLM } from "../support/basics.ts";
import { startChatServer } from "../support/chat-server.ts";
import { builtExecutable, lacksEmulatedPi, onEmulatedPi } from "../support/executable.ts";
import { printedBy } from "../support/pika.ts";
import { spokenWav, transcribed } from "../support/speech.ts";

const EMULATED_LIMIT_MS = 30 * 60_000;
const LOCAL_MODEL = `[ask]\nlocal_model = ${JSON.stringify(TEST_LLM)}`;

/** Runs in an empty folder, with an empty home, no PATH, and nothing but the models. */
async function runAlone(command, { settings, files = {}, env = {} } = {}) {
  const [cwd, home] = [scratchFolder(), scratchFolder()];
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  if (settings) writeFileSync(join(home, "own.toml"), settings);
  const child = Bun.spawn([...command, ...(settings ? ["--config", join(home, "own.toml")] : [])], {
    cwd,
    env: { HOME: home, PATH: "", PIKA_MODELS: MODELS_FOLDER, ...env },
    stderr: "pipe",
  });
  const [out, err, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  expect({ code, err: code && err }).toEqual({ code: 0, err: 0 });
  return { out, cwd, home };
}

const soundIn = async (folder) => decodeWav(await Bun.file(join(folder, "reply.wav")).bytes());

function lacksLinux() {
  if (process.platform !== "linux") console.warn("Skipping the tests of the executable, which runs only on Linux.");
  return process.platform !== "linux";
}

describe.skipIf(lacksLinux())("this computer's executable", () => {
  const pika = async (...args) => [await builtExecutable(process.arch), ...args];

  test("hears a command and speaks the reply", async () => {
    const command = await pika("hear", "--json", "--wav", "reply.wav", await spokenWav("Turn on the kitchen light."));
    const { out, cwd, home } = await runAlone(command);
    expect(JSON.parse(out)).toMatchObject({ route: "act", actions: [{ intent: "turn_on" }] });
    // The voice varies from run to run, and the recogniser is small.
    expect(transcribed(await soundIn(cwd))).toMatch(/turned on|kitchen|light/i);
    expect(readdirSync(cwd)).toEqual(["reply.wav"]);
    expect(readdirSync(join(home, ".cache/pika/native")).sort()).toEqual(["onnxruntime", "sherpa"]);
  });

  test.skipIf(lacksTestLlm())("answers a spoken question with a local model", async () => {
    const command = await pika("hear", "--json", await spokenWav("What is the capital of Italy?"));
    expect(JSON.parse((await runAlone(command, { settings: LOCAL_MODEL })).out).reply).toContain("Rome");
  });

  test("takes a server from the environment, but nothing from a .env or bunfig.toml beside it", async () => {
    await using server = await startChatServer("Because it scatters.");
    const command = await pika("tell", "--json", "Why is the sky blue?");
    const files = {
      ".env": `OPENAI_BASE_URL=${server.url}`,
      "bunfig.toml": 'preload = ["./preload.js"]',
      "preload.js": 'require("fs").writeFileSync("preloaded", "")',
    };
    const { out, cwd } = await runAlone(command, { files });
    expect(JSON.parse(out).reply).toContain("add a model");
    expect(existsSync(join(cwd, "preloaded"))).toBe(false);
    const named = await runAlone(command, { env: { OPENAI_BASE_URL: server.url } });
    expect(JSON.parse(named.out).reply).toBe("Because it scatters.");
  });

  test("serves the console, with the page's files inside it", async () => {
    const env = { HOME: scratchFolder(), PATH: "", PIKA_MODELS: MODELS_FOLDER };
    await using child = Bun.spawn(await pika("--simulator", "--port", "0"), { cwd: scratchFolder(), env });
    const [, address] = await eventually(printedBy(child, /Console: (\S+)\n/));
    await eventually(async () => (await fetch(`${address}health`)).ok);
    const shell = await (await fetch(address)).text();
    const files = [...shell.matchAll(/(?:src|href)="(\/[^"]+)"/g)].map(([, path]) => new URL(path, address));
    const texts = await Promise.all(files.map(async (file) => (await fetch(file)).text()));
    expect(["Hold to talk", ".talk-button"].filter((part) => !texts.join().includes(part))).toEqual([]);
  });

  test("carries the licences of what it holds, and the build puts the same beside it", async () => {
    const command = await pika("licences");
    const { out } = await runAlone(command);
    const holders = ["Carnegie Mellon University", "The ggml authors", "Microsoft Corporation", "Useful Sensors"];
    const texts = ["GNU LESSER GENERAL PUBLIC LICENSE", "Eclipse Public License", "======== xstate "];
    expect([...holders, ...texts].filter((part) => !out.includes(part))).toEqual([]);
    expect(out === `${await Bun.file(join(command[0], "../LICENCES.txt")).text()}\n`).toBe(true);
  });

  test("reports the version that it was built with", async () => {
    const executable = await builtExecutable(process.arch, "9.8.7");
    expect((await runAlone([executable, "--version"])).out).toContain("9.8.7");
    await expect(checkBuiltAs(executable, "1.0.0")).rejects.toThrow("was built as 9.8.7");
  });
});

test("the build refuses what is no version", async () => {
  const { exitCode, stderr } = await Bun.$`${process.execPath} image/build.ts --version new`
    .cwd(ROOT)
    .quiet()
    .nothrow();
  expect([exitCode, stderr.toString()]).toEqual([1, expect.stringContaining('"new" is not a version')]);
});

describe.skipIf(lacksEmulatedPi()).concurrent("the arm64 executable on an emulated Pi 4 CPU", () => {
  const pika = async (...args) => [...onEmulatedPi(await builtExecutable("arm64")), ...args];

  test(
    "hears a command and speaks the reply",
    async () => {
      // Each second of speech costs the emulator half a minute.
      const settings = `commands = [{ name = "greeting", sentences = ["good morning"], say = "Hello." }]
        # The emulator may have only a small share of a busy core.
        timeouts = { loading_seconds = 1800, hearing_seconds = 1800, understanding_seconds = 1800 }`;
      const command = await pika("hear", "--json", "--wav", "reply.wav", await spokenWav("Good morning."));
      const { out, cwd } = await runAlone(command, { settings });
      expect(JSON.parse(out)).toMatchObject({ route: "act", reply: "Hello." });
      // One word alone is too little for a recogniser to judge.
      const { samples, sampleRate } = await soundIn(cwd);
      expect(samples.length / sampleRate).toBeWithin(0.25, 2);
      expect(powerOf(samples)).toBeWithin(0.0005, 0.1);
    },
    EMULATED_LIMIT_MS,
  );

  test.skipIf(lacksTestLlm())(
    "runs a local model",
    async () => {
      // Each token costs the emulator a second, so Pika's long prompt is left to this computer's executable.
      const files = { "short.js": await Bun.file(join(import.meta.dir, "short-completion.js")).text() };
      const env = { BUN_OPTIONS: "--preload=./short.js", GGUF: TEST_LLM };
      expect((await runAlone(await pika("--version"), { files, env })).out).toContain("Rome");
    },
    EMULATED_LIMIT_MS,
  );
});
