/** The SDK is large, so this file is loaded only when a server is first needed. */
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { VERSION } from "../base/version.ts";
import type { ServerSettings } from "./settings.ts";

const MOST_BYTES = 4 * 1024 ** 2;

/** Follows no redirect, which could carry the token elsewhere, and reads only so much. */
async function carefulFetch(url: string | URL, init?: RequestInit): Promise<Response> {
  const response = await fetch(url, { ...init, redirect: "error" });
  let bytes = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      bytes += chunk.length;
      if (bytes > MOST_BYTES) stream.error(new RangeError("The server sent too much."));
      else stream.enqueue(chunk);
    },
  });
  return response.body ? new Response(response.body.pipeThrough(counter), response) : response;
}

export function transportOf({
  url,
  token,
  command: [command = "", ...args] = [],
  env = [],
}: ServerSettings): Transport {
  if (url) {
    const headers: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};
    return new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers }, fetch: carefulFetch });
  }
  // The SDK adds only the likes of PATH and HOME, so Pika's own keys stay out.
  const variables = Object.fromEntries(env.map((line) => line.split(/=(.*)/s, 2)));
  return new StdioClientTransport({ command, args, env: variables, stderr: "ignore" });
}

export const newClient = (): Client => new Client({ name: "pika", version: VERSION });
