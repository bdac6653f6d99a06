/** Tool calls in OpenAI's chat protocol. */
import type OpenAI from "openai";
import type { ToolCall } from "../../machines/work.ts";
import { PikaError } from "../base/errors.ts";
import type { ToolUse } from "./language-model.ts";

const MOST_CALLS = 100;
const MOST_CHARACTERS = 16_000;

type Piece = { index?: unknown; id?: unknown; function?: { name?: unknown; arguments?: unknown } } | null;

const textOf = (value: unknown): string => (typeof value === "string" ? value : "");

/** Joins the fragments of a stream. Some servers give no index, no id, or the same index to every call. */
export class CallPieces {
  private readonly found: (ToolCall & { index: unknown })[] = [];

  add(pieces: unknown[]): void {
    for (const piece of pieces as Piece[]) {
      const [id, name, written] = [textOf(piece?.id), textOf(piece?.function?.name), piece?.function?.arguments];
      const index = piece?.index ?? undefined;
      let call = this.found.findLast((it) => it.index === index && (!id || !it.id || it.id === id));
      if (!call || (name && !id && call.name && isWhole(call.arguments))) {
        call = { index, id, name: "", arguments: "" };
        this.found.push(call);
      }
      if (name !== call.name) call.name = (call.name + name).slice(0, 100);
      call.arguments += written && typeof written === "object" ? JSON.stringify(written) : textOf(written);
      if (this.found.length > MOST_CALLS || call.arguments.length > MOST_CHARACTERS)
        throw new PikaError("ask_too_much", "The model asked for far too much.", { hint: "Ask for less at once." });
    }
  }

  calls(): ToolCall[] {
    return this.found.map(({ index: _, id, ...call }) => ({ ...call, id: id.slice(0, 200) || madeUpId() }));
  }
}

/** Mistral takes only nine letters or digits. */
export const madeUpId = (): string => crypto.randomUUID().replaceAll("-", "").slice(0, 9);

/** Nothing, unless they are a JSON object. A null stands for a value that is left out. */
export function argumentsOf(written: string): Record<string, unknown> | undefined {
  try {
    const value = JSON.parse(written.trim() || "{}");
    if (typeof value !== "object" || Array.isArray(value)) return undefined;
    return Object.fromEntries(Object.entries(value).filter(([, inner]) => inner !== null));
  } catch {
    return undefined;
  }
}

const isWhole = (written: string): boolean => written.trim() !== "" && argumentsOf(written) !== undefined;

/** Servers refuse a history with broken JSON in it, so that is sent back empty. */
export function messagesOfRounds(rounds: ToolUse["rounds"]): OpenAI.ChatCompletionMessageParam[] {
  return rounds.flatMap((calls) => [
    {
      role: "assistant" as const,
      content: "",
      tool_calls: calls.map(({ id, name, arguments: written }) => ({
        id,
        type: "function" as const,
        function: { name, arguments: isWhole(written) ? written : "{}" },
      })),
    },
    ...calls.map(({ id, result }) => ({ role: "tool" as const, tool_call_id: id, content: result })),
  ]);
}
