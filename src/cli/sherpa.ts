import type { Command } from "commander";
import { PikaError } from "../base/errors.ts";

/** Pika starts this itself, to run sherpa-onnx in a process of its own. */
export function addSherpaCommand(program: Command): void {
  program.command("sherpa", { hidden: true }).action(async () => {
    if (!process.send)
      throw new PikaError("not_a_command", "This is for Pika's own use.", { hint: 'Try "pika hear".' });
    const { serve } = await import("../hearing/serve.ts");
    const { loadSherpa } = await import("../hearing/sherpa.ts");
    process.on("disconnect", () => process.exit());
    process.on(
      "message",
      serve(loadSherpa, (answer) => process.send?.(answer)),
    );
  });
}
