import { open } from "node:fs/promises";
import type { Command } from "commander";
import { codeOf, messageOf, PikaError } from "../base/errors.ts";
import { updateSchema } from "../settings/appliance.ts";
import type { UpdateResult, Updates } from "../update/updates.ts";
import { invocation, places } from "./invocation.ts";
import { harmless, print, printJson } from "./output.ts";
import { startProgress } from "./progress.ts";

async function updatesFor(command: Command, { needsSettings = true } = {}): Promise<Updates> {
  const { Updates } = await import("../update/updates.ts");
  const settings = needsSettings ? (await invocation(command)).settings.update : updateSchema.parse({});
  let progress: ReturnType<typeof startProgress> | undefined;
  return new Updates({
    env: places(command).env,
    settings: () => settings,
    force: command.opts().force,
    onProgress(version, share) {
      progress ??= startProgress(`Installing ${version}`);
      if (share === undefined) progress.end();
      else progress.show(share);
    },
  });
}

function tell(command: Command, result: UpdateResult): void {
  const lines = [result.message, result.outcome !== "current" && result.notes].filter(Boolean);
  places(command).report(result, harmless(lines.join("\n")));
}

async function streamOf(file: string): Promise<ReadableStream<Uint8Array>> {
  if (file === "-") return Bun.stdin.stream();
  try {
    await using handle = await open(file);
    if ((await handle.stat()).isDirectory()) throw new Error("it is a folder");
  } catch (cause) {
    if (codeOf(cause) === "ENOENT") {
      throw new PikaError("cannot_read", `There is no file ${file}.`, {
        hint: 'Give a .update file, or one of the commands that "pika update --help" lists.',
      });
    }
    throw new PikaError("cannot_read", `Can't read ${file}: ${messageOf(cause)}.`, {
      hint: codeOf(cause) === "EACCES" ? "Pika's user may not see it. Try: pika update apply - < FILE" : undefined,
    });
  }
  return Bun.file(file).stream();
}

async function apply(file: string | undefined, _options: unknown, command: Command): Promise<void> {
  const updates = await updatesFor(command);
  tell(command, await (file === undefined ? updates.install() : updates.installFile(await streamOf(file))));
}

async function status(_options: unknown, command: Command): Promise<void> {
  const state = await (await updatesFor(command)).state();
  if (places(command).json) return printJson(state);
  print(`This is Pika ${state.version}.`);
  if (state.off) print(state.off);
  if (state.waiting) print(`${state.waiting} is installed, and has yet to prove itself.`);
  if (state.previous) print(`A rollback would return to ${state.previous}.`);
  for (const { version, reason } of state.rejected) print(`${version} is not tried again. ${reason}`);
}

export function addUpdateCommand(program: Command): void {
  const update = program.command("update").description("check for an update, apply it, or roll it back");
  update
    .command("apply", { isDefault: true })
    .description("install the newest release; it starts once Pika is quiet")
    .argument("[file]", "a .update file to install instead, or - for standard input")
    .option("--force", "also take a release that was rolled back, or that is not yet this device's turn")
    .action(apply);
  update
    .command("check")
    .description("tell whether there is a newer release")
    .action(async (_options, command: Command) => tell(command, await (await updatesFor(command)).check()));
  update.command("status").description("show the versions on this device, and why any was undone").action(status);
  update
    .command("rollback")
    .description("return to the version before this one")
    // A version that can't read the settings is a reason to roll back, so this does without them.
    .action(async (_options, command: Command) => {
      tell(command, await (await updatesFor(command, { needsSettings: false })).rollBack());
    });
}
