import type { Command } from "commander";
import { takeTurn } from "../runtime/turns.ts";
import { type Press, runPresses, withPressOptions } from "./presses.ts";

const typed = (text: string): Press => ({ make: (app) => takeTurn(app, () => app.send({ type: "text.typed", text })) });

export function addTellCommand(program: Command): void {
  withPressOptions(program.command("tell"))
    .description("send typed sentences through the whole chart")
    .argument("<sentences...>", "each in quotes; several make one conversation")
    .addHelpText("after", '\nExample:\n  pika tell "turn on the kitchen light" "dim it to 30%"')
    .action((texts: string[], _, command: Command) => runPresses(texts.map(typed), command));
}
