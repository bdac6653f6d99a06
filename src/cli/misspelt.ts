import type { Command } from "commander";

/** A default command is handed every word that is not one of `group`'s commands. */
export async function refuseWords(command: Command, group: Command | null): Promise<void> {
  const [word] = command.args;
  if (word === undefined) return;
  const { closest } = await import("fastest-levenshtein");
  const names = group?.commands.map((one) => one.name()) ?? [];
  command.error(`error: unknown command '${word}'. The nearest is '${closest(word, names)}'.`);
}
