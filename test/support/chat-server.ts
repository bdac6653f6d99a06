import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { json } from "node:stream/consumers";

export const chunkOf = (delta, finish_reason = null) => ({
  id: "chatcmpl-1",
  object: "chat.completion.chunk",
  created: 1,
  model: "tiny",
  choices: [{ index: 0, delta, finish_reason }],
});

/** A reply that calls tools, each given as [name, arguments], with the arguments in fragments. */
export const calling = (...calls) => [
  ...calls.flatMap(([name, given = {}], index) => [
    chunkOf({ tool_calls: [{ index, id: `call_${index}`, type: "function", function: { name, arguments: "" } }] }),
    ...(typeof given === "string" ? given : JSON.stringify(given))
      .match(/.{1,7}/g)
      .map((piece) => chunkOf({ tool_calls: [{ index, function: { arguments: piece } }] })),
  ]),
  chunkOf({}, "tool_calls"),
];

/** Steps that end a stream badly: silence, a cut connection, and a tidy end with no last chunk. */
export const STALL = Symbol("stall");
export const CUT = Symbol("cut");
export const END = Symbol("end");

export const refusal = (status, message, code = null) =>
  Response.json({ error: { message, type: "invalid_request_error", param: null, code } }, { status });

async function send(answer, response) {
  response.writeHead(answer.status, Object.fromEntries(answer.headers));
  response.end(await answer.bytes());
}

async function stream(steps, response) {
  const write = (text) => new Promise((resolve) => response.write(text, resolve));
  const event = (data) => write(`data: ${JSON.stringify(data)}\n\n`);
  response.writeHead(200, { "content-type": "text/event-stream" });
  response.flushHeaders();
  for await (const step of steps) {
    if (step === STALL || response.destroyed) return;
    if (step === CUT) return response.destroy();
    if (step === END) return response.end();
    if (step instanceof Uint8Array) await write(step);
    else await event(typeof step === "string" ? chunkOf({ content: step }) : step);
  }
  await event(chunkOf({}, "stop"));
  response.end("data: [DONE]\n\n");
}

/**
 * An OpenAI-compatible server on the loopback address. `reply`, which can be replaced at any time, is one of these, or
 * a function from the request's body to one:
 * - a string, which is streamed word by word;
 * - a list or (async) generator of steps: text, a whole chunk, raw bytes, a promise of one, STALL, CUT or END;
 * - a Response, such as `refusal(429, "Slow down")`.
 * `requests` holds each chat request as {body, headers, closed}.
 */
export async function startChatServer(
  reply = "Paris is the capital of France.",
  { models = ["tiny"], tls, port = 0 } = {},
) {
  async function handle(request, response) {
    if (request.url === "/v1/models") {
      return send(Response.json({ object: "list", data: models.map((id) => ({ id, object: "model" })) }), response);
    }
    if (request.url !== "/v1/chat/completions")
      return send(new Response("404 page not found", { status: 404 }), response);
    const seen = { body: await json(request), headers: request.headers, closed: false };
    chat.requests.push(seen);
    response.on("close", () => {
      seen.closed = true;
    });
    const answer = typeof chat.reply === "function" ? await chat.reply(seen.body) : chat.reply;
    if (answer instanceof Response) return send(answer.clone(), response);
    return stream(typeof answer === "string" ? answer.split(/(?= )/) : answer, response);
  }

  const server = tls ? createTlsServer(tls, handle) : createServer(handle);
  await new Promise((resolve) => server.listen(port, "127.0.0.1", resolve));
  const chat = {
    reply,
    requests: [],
    port: server.address().port,
    url: `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}/v1`,
    async stop() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
    [Symbol.asyncDispose]: () => chat.stop(),
  };
  return chat;
}
