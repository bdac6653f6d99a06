import type { Command } from "commander";
import { holdButtonFor } from "../assistant/turns.ts";
import { type Press, runPresses, withPressOptions } from "./presses.ts";

function recorded(file: string, realtime: boolean): Press {
  return {
    file,
    async make(app) {
      const { readRecording } = await import("../audio/recording.ts");
      return holdButtonFor(app, await readRecording(file), { realtime });
    },
  };
}

export function addHearCommand(program: Command): void {
  withPressOptions(program.command("hear"))
    .description("send recordings through the whole chart, with the button held for each")
    .argument("<files...>", "WAV, or any format that an installed ffmpeg reads; several make one conversation")
    .option("--realtime", "play each at its true speed, as a microphone would")
    .addHelpText("after", "\nExample:\n  arecord -d 3 -f cd lights.wav && pika hear lights.wav")
    .action((files: string[], { realtime = false }: { realtime?: boolean }, command: Command) =>
      runPresses(
        files.map((file) => recorded(file, realtime)),
        command,
      ),
    );
}
