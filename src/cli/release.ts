import { writeFile } from "node:fs/promises";
import { type Command, InvalidArgumentError } from "commander";
import { codeOf, messageOf, PikaError } from "../base/errors.ts";
import { places } from "./invocation.ts";
import { print, printJson } from "./output.ts";

const MAX_KEY_BYTES = 4096;

interface MakeOptions {
  key: string;
  executable: string;
  out: string;
  rollout: number;
  notes?: string;
  llm?: boolean;
}

function parsePercent(text: string): number {
  if (/^\d{1,3}%?$/.test(text) && Number.parseInt(text, 10) <= 100) return Number.parseInt(text, 10);
  throw new InvalidArgumentError("A share is a whole number from 0 to 100.");
}

async function readKey(file: string): Promise<string> {
  try {
    return await Bun.file(file).slice(0, MAX_KEY_BYTES).text();
  } catch (cause) {
    throw new PikaError("cannot_read", `Can't read the signing key: ${messageOf(cause)}`, {
      hint: 'Make one with "pika release key FILE".',
    });
  }
}

async function key(file: string, _options: unknown, command: Command): Promise<void> {
  const { newPrivateKey, publicKeyOf } = await import("../update/keys.ts");
  try {
    await writeFile(file, newPrivateKey(), { flag: "wx", mode: 0o600, flush: true });
    console.error(`Keep ${file} secret, and keep a copy. This, its public key, goes into public_keys under [update]:`);
  } catch (cause) {
    if (codeOf(cause) !== "EEXIST") throw new PikaError("cannot_save", `Can't write the key: ${messageOf(cause)}`);
    console.error(`${file} is already there, and is left as it is.`);
  }
  const public_key = publicKeyOf(await readKey(file));
  places(command).report({ file, public_key }, public_key);
}

async function make(version: string, options: MakeOptions, command: Command): Promise<void> {
  const { checkBuiltAs } = await import("../update/built-as.ts");
  const { publicKeyOf } = await import("../update/keys.ts");
  const { gatherPayload } = await import("../update/payload.ts");
  const { writeRelease } = await import("../update/release.ts");
  const { paths, env, json } = places(command);
  const privateKey = await readKey(options.key);
  const public_key = publicKeyOf(privateKey);
  const payload = await gatherPayload({ ...options, version, modelsFolder: paths.models, env });
  await checkBuiltAs(options.executable, version);
  const written = await writeRelease(payload, { ...options, folder: options.out, privateKey }).catch((cause) => {
    throw cause instanceof PikaError
      ? cause
      : new PikaError("cannot_save", `Can't write the release: ${messageOf(cause)}`);
  });
  if (json) return printJson({ version, architecture: payload.architecture, public_key, ...written });
  print(`Put the files of ${options.out} on a web server, ${written.manifest} last.`);
  print(`${written.bundle} is the same release as one file.`);
}

export function addReleaseCommand(program: Command): void {
  const release = program.command("release").description("make a signing key, or a signed release for your devices");
  release
    .command("key")
    .description("write a new signing key, unless the file exists, and print its public key")
    .argument("<file>", "the private key's file; keep it out of the checkout")
    .action(key);
  release
    .command("make")
    .description("write a signed release, as static files")
    .argument("<version>", "the version that the executable was built as")
    .requiredOption("--key <file>", "the signing key")
    .option("--executable <file>", "what npm run build wrote", "dist/pika-linux-arm64")
    .option("--out <folder>", "where to put the files", "dist/release")
    .option("--rollout <percent>", "the share of devices that take it", parsePercent, 100)
    .option("--notes <text>", "what is new, in up to 2000 characters")
    .option("--llm", "add the local LLM, for the devices that have it")
    .action(make);
}
