export interface Message {
  role: "system" | "user" | "assistant";
  content: string;
}

export interface Completion {
  messages: Message[];
  maxTokens: number;
  signal: AbortSignal;
  /** Holds the output to this JSON Schema, as far as the model's runtime can. */
  jsonSchema?: Record<string, unknown>;
}

/** A server or a local GGUF model. Failures are PikaErrors. */
export interface LanguageModel {
  /** Yields the raw text, piece by piece. */
  complete(request: Completion): AsyncIterable<string>;
  close(): Promise<void>;
}
