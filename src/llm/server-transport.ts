import { PikaError } from "../base/errors.ts";

const MAX_RESPONSE_BYTES = 4_000_000;
const DONE = /^data: ?\[DONE\]/m;
/** Stands for the stream's `[DONE]`, which the openai package hides, though it tells a whole answer from half of one. */
const FINISHED = 'data: {"choices":[{"finish_reason":"stop"}]}';
/** llama.cpp before September 2025 names a field `error`, which the openai package skips, and then sends `[DONE]`. */
const ERROR_FIELD = /^error: ?(\{.*\})/m;

function limited(): TransformStream<Uint8Array, Uint8Array> {
  let bytes = 0;
  return new TransformStream({
    transform(chunk, output): void {
      bytes += chunk.length;
      if (bytes <= MAX_RESPONSE_BYTES) output.enqueue(chunk);
      else
        output.error(new PikaError("ask_too_much", "The server sent far too much.", { hint: "Check [ask] base_url." }));
    },
  });
}

/** Marks the stream's end, and makes a stream of the one JSON object that a server which does not stream sends. */
function asEvents(): TransformStream<Uint8Array, Uint8Array> {
  const decoder = new TextDecoder();
  let rest = "";
  return new TransformStream({
    transform(chunk, output): void {
      const text = rest + decoder.decode(chunk, { stream: true });
      const end = text.trimStart().startsWith("{") ? 0 : text.lastIndexOf("\n") + 1;
      rest = text.slice(end);
      const lines = text.slice(0, end).replace(DONE, FINISHED).replace(ERROR_FIELD, 'data: {"error":$1}');
      if (lines) output.enqueue(Buffer.from(lines));
    },
    flush(output): void {
      const isObject = rest.trimStart().startsWith("{");
      if (isObject) output.enqueue(Buffer.from(`data: ${JSON.stringify(JSON.parse(rest))}\n\n`));
      const isWhole = isObject || DONE.test(rest);
      output.enqueue(Buffer.from(isWhole ? `\n${FINISHED}\n\n` : "\n"));
    },
  });
}

/**
 * The `fetch` for the openai package. It sends only our own headers, since the package adds others from the
 * process's environment, and follows no redirect, so the key and the question go to one address only.
 */
export function serverFetch(
  key: string | undefined,
): (url: string | URL | Request, init?: RequestInit) => Promise<Response> {
  const headers = { "content-type": "application/json", ...(key && { authorization: `Bearer ${key}` }) };
  return async (url, init) => {
    const response = await fetch(url, { ...init, headers, redirect: "manual" });
    if (!response.body) return response;
    const body = response.body.pipeThrough(limited());
    const isAnswer = response.ok && init?.method === "POST";
    return new Response(isAnswer ? body.pipeThrough(asEvents()) : body, response);
  };
}
