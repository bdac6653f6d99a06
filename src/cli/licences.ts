import type { Command } from "commander";
import { places } from "./invocation.ts";

export function addLicencesCommand(program: Command): void {
  program
    .command("licences")
    .alias("licenses")
    .description("print the licences of Pika and of all that it holds")
    .action(async (_, command: Command) => {
      const text = await (await import("./licence-texts.ts")).licenceTexts();
      places(command).report({ text }, text);
    });
}
