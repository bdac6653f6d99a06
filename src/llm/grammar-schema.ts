const LEFT_OUT = /^(minimum|maximum|pattern|format|maxLength|maxItems|description)$/;

/** A JSON Schema without its limits, which not every grammar takes. Whoever asks must check them afterwards. */
export function forGrammar(schema: unknown): unknown {
  // An object under one of these keys is a property of that name.
  return JSON.parse(
    JSON.stringify(schema, (key, value) => (LEFT_OUT.test(key) && typeof value !== "object" ? undefined : value)),
  );
}
