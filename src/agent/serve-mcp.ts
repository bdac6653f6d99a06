/** Pika as an MCP server. It keeps no session, so each request gets a server of its own. */
import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import { CallToolRequestSchema, type CallToolResult, ListToolsRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { spokenEntries, toolOf } from "../actions/reference.ts";
import { VERSION } from "../base/version.ts";
import type { Hands } from "./parts.ts";
import { readCall } from "./reading-calls.ts";

const LIST_DEVICES = "list_devices";

const result = (text: string, ok: boolean): CallToolResult => ({ content: [{ type: "text", text }], isError: !ok });

function toolsOf({ catalogue }: Hands): object[] {
  const intents = spokenEntries(catalogue).map((entry) => {
    const { name, description, parameters } = toolOf(entry).function;
    return { name, description, inputSchema: parameters, annotations: { readOnlyHint: entry.risk === "harmless" } };
  });
  const description = catalogue.language.say("agent.list_devices");
  const annotations = { readOnlyHint: true };
  return [
    { name: LIST_DEVICES, description, inputSchema: { type: "object", properties: {} }, annotations },
    ...intents,
  ];
}

async function call(name: string, given: unknown, hands: Hands, signal: AbortSignal): Promise<CallToolResult> {
  const { catalogue, home } = hands;
  if (name === LIST_DEVICES) {
    const devices = home.devices().map(({ name, kind, room }) => ({ name, kind, room, state: home.peek(name) }));
    return result(JSON.stringify(devices), true);
  }
  const action = readCall({ id: "", name: name.slice(0, 100), arguments: JSON.stringify(given) }, hands);
  if (typeof action === "string") return result(action, false);
  const { ok, reply, clarify } = await hands.execute({ actions: [action] }, signal);
  if (clarify?.missing === "confirmation") return result(catalogue.language.say("agent.needs_yes"), false);
  return result(reply, ok && !clarify);
}

/** `body` is the request's JSON, already read within a limit. */
export async function serveMcp(request: Request, body: unknown, hands: Hands, signal: AbortSignal): Promise<Response> {
  const server = new Server({ name: "pika", version: VERSION }, { capabilities: { tools: {} } });
  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: toolsOf(hands) }));
  server.setRequestHandler(CallToolRequestSchema, ({ params }) =>
    call(params.name, params.arguments ?? {}, hands, signal),
  );
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  return transport.handleRequest(request, { parsedBody: body }).finally(() => server.close());
}
