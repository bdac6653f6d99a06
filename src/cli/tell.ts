import type { Command } from "commander";
import { takeTurn } from "../assistant/turns.ts";
import { type Press, runPresses, withPressOptions } from "./presses.ts";

const typed = (text: string): Press => ({ make: (app) => takeTurn(app, () => app.send({ type: "text.typed", text })) });

function tell(texts: string[], command: Command): Promise<void> {
  if (texts.length > 2 && !texts.some((text) => /\s/.test(text))) {
    console.error("Each word is taken as a sentence of its own. To send one sentence, put it in quotes.");
  }
  return runPresses(texts.map(typed), command);
}

export function addTellCommand(program: Command): void {
  withPressOptions(program.command("tell"))
    .description("send typed sentences through the whole chart")
    .argument("<sentences...>", "each in quotes; several make one conversation")
    .addHelpText("after", '\nExample:\n  pika tell "turn on the kitchen light" "dim it to 30%"')
    .action((texts: string[], _, command: Command) => tell(texts, command));
}
