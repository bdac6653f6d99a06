import type { Command } from "commander";
import { PikaError } from "../base/errors.ts";
import { harmless, print, printError, printJson } from "./output.ts";
import { withApps, withPressOptions } from "./presses.ts";

const LONGEST_MINUTES = 30;

const rounded = (seconds: number): number => Math.round(seconds * 100) / 100;

async function listen(files: string[], { realtime = false }: { realtime?: boolean }, command: Command): Promise<void> {
  const { playedRoom } = await import("../assistant/played-room.ts");
  const { readRecording } = await import("../audio/recording.ts");
  const { cpuSeconds } = await import("../base/cpu-time.ts");
  const room = playedRoom();

  await withApps(command, files, { room: room.sound }, async (file, { app, modelParts, json }) => {
    if (app.settings().wake.phrases.length === 0) {
      throw new PikaError("no_wake_phrase", "No wake phrase is set.", {
        hint: 'Under [wake], set phrases = ["hey pika"].',
      });
    }
    if (app.status().microphoneMuted) {
      throw new PikaError("microphone_muted", "The microphone is muted.", {
        hint: 'Add --each, or run: pika tell "unmute the microphone"',
      });
    }
    try {
      const samples = await readRecording(file, undefined, LONGEST_MINUTES);
      const before = cpuSeconds();
      const { seconds, wakes } = await room.play(app, modelParts.hearing(), samples, { realtime });
      const cpu_seconds = rounded(cpuSeconds() - before);
      const shown = wakes.map(({ at, by, phrase = null, doubtful, turn }) => ({
        at: rounded(at),
        phrase,
        by,
        doubtful,
        decision: turn.decision?.text ? turn.decision : null,
        reply: turn.reply,
        fault: turn.fault,
      }));
      if (wakes.some(({ turn }) => turn.fault || turn.outcome?.ok === false)) process.exitCode = 1;
      if (json) return printJson({ file, seconds: rounded(seconds), cpu_seconds, wakes: shown });
      if (shown.length === 0) print(harmless(`${file}: no wake`));
      for (const { at, phrase, by, decision, reply } of shown) {
        print(harmless(`${file} at ${at} s, ${phrase ?? by}: ${decision ? `"${decision.text}"` : "nothing more"}`));
        if (reply) print(harmless(reply));
      }
    } catch (error) {
      if (!(error instanceof PikaError)) throw error;
      const fault = { code: error.code, message: error.message, hint: error.hint };
      process.exitCode = 1;
      if (json) printJson({ file, seconds: 0, cpu_seconds: 0, wakes: [], fault });
      printError(fault);
    }
  });
}

export function addListenCommand(program: Command): void {
  withPressOptions(program.command("listen"))
    .description("play recordings as the sound of the room, with no button, and show what wakes Pika")
    .argument("<files...>", "WAV, or any format that an installed ffmpeg reads; several make one conversation")
    .option("--realtime", "play each at its true speed, as a microphone would")
    .addHelpText("after", "\nExample:\n  arecord -d 10 -f cd kitchen.wav && pika listen kitchen.wav")
    .action(listen);
}
