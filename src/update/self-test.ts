import { mkdtempDisposable } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import recording from "../../assets/self-test.wav" with { type: "file" };
import type { Decision } from "../../machines/decision.ts";
import type { Environment } from "../base/paths.ts";

/** The recording says "Set a timer for five minutes", in Pika's own voice. scripts/self-test-recording.ts makes it. */
function isRight(output: string): boolean {
  const { route, actions }: Decision = JSON.parse(output);
  return route === "act" && actions[0]?.intent === "start_timer" && actions[0].slots?.seconds === 300;
}

/**
 * Has `program` hear the built-in recording, and tells what went wrong, if anything did. It runs beside the
 * appliance with default settings, so it makes no sound, sets no timer, and needs no microphone or network.
 */
export async function selfTest(program: string[], env: Environment, signal: AbortSignal): Promise<string | undefined> {
  await using folder = await mkdtempDisposable(join(tmpdir(), "pika-self-test-"));
  const [sound, settings] = [join(folder.path, "recording.wav"), join(folder.path, "pika.toml")];
  await Bun.write(sound, await Bun.file(recording).bytes());
  await Bun.write(settings, "");
  const child = Bun.spawn([...program, "hear", "--each", "--json", "--config", settings, sound], {
    env: { ...env, OPENAI_API_KEY: undefined, OPENAI_BASE_URL: undefined },
    stderr: "inherit",
    signal,
  });
  const output = await new Response(child.stdout).text();
  if ((await child.exited) !== 0) return "It could not hear its test recording.";
  return isRight(output) ? undefined : "It misheard its test recording.";
}
