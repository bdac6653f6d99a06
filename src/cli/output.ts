import type { Decision } from "../../machines/decision.ts";

/** What was said, or came from a server, must not be able to steer the terminal. */
export const harmless = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, " ");

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export const printJson = (value: object): void => print(JSON.stringify(value));

export function printError({ message, hint }: { message: string; hint?: string }): void {
  process.stderr.write(harmless(`pika: ${message}\n${hint ? `${hint.replace(/^/gm, "      ")}\n` : ""}`));
}

/** Such as "act: turn_on Desk Lamp". */
export function decisionInWords({ route, actions, question }: Decision): string {
  const parts = actions.map(({ intent, targets, slots }) => {
    const values = Object.entries(slots).map(([name, value]) => `${name}=${value}`);
    return [intent, targets.join(", "), ...values].filter(Boolean).join(" ");
  });
  return [parts.length > 0 ? `${route}: ${parts.join("; ")}` : route, question].filter(Boolean).join(" - ");
}
