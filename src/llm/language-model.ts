import type { z } from "zod";
import type { ToolCall } from "../../machines/work.ts";

export interface Message {
  role: "system" | "user" | "assistant";
  content: string;
}

/** In the form of OpenAI's `tools`. */
export interface Tool {
  type: "function";
  function: { name: string; description: string; parameters: z.core.JSONSchema.JSONSchema };
}

/** Only a server takes these. */
export interface ToolUse {
  tools: Tool[];
  /** The calls so far, round by round. They follow the messages. */
  rounds: (ToolCall & { result: string })[][];
  /** Gets the calls once they are whole. */
  onCalls(calls: ToolCall[]): void;
}

export interface Completion {
  messages: Message[];
  maxTokens: number;
  signal: AbortSignal;
  /** Holds the output to this JSON Schema, as far as the model's runtime can. */
  jsonSchema?: Record<string, unknown>;
  toolUse?: ToolUse;
  /** For a server; the local model always takes the likeliest word. */
  temperature?: number;
}

/** A server or a local GGUF model. Failures are PikaErrors. */
export interface LanguageModel {
  /** Yields the raw text, piece by piece. */
  complete(request: Completion): AsyncIterable<string>;
  close(): Promise<void>;
}
