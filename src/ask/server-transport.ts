import { PikaError } from "../errors.ts";

const MAX_RESPONSE_BYTES = 4_000_000;
/** Stands for the stream's `[DONE]`, which the openai package hides, though it tells a whole answer from half of one. */
const FINISHED = 'data: {"choices":[{"finish_reason":"stop"}]}';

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

async function* events(body: ReadableStream<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const chunk of body) {
    const text = rest + decoder.decode(chunk, { stream: true });
    const end = text.lastIndexOf("\n") + 1;
    rest = text.slice(end);
    // A server that does not stream sends one JSON object, which is kept whole.
    if (text.startsWith("{")) rest = text;
    else if (end > 0) yield text.slice(0, end).replace(/^data: ?\[DONE\]/m, FINISHED);
  }
  if (rest.startsWith("{")) yield `data: ${JSON.stringify(JSON.parse(rest))}\n\n${FINISHED}\n\n`;
  else yield /^data: ?\[DONE\]/.test(rest) ? `\n${FINISHED}\n\n` : "\n";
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
    return new Response(isAnswer ? (events(body) as unknown as ReadableStream) : body, response);
  };
}
