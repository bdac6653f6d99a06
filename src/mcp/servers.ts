import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { unlessAborted } from "../base/abortable.ts";
import type { Tool } from "../llm/language-model.ts";
import type { ServerSettings } from "./settings.ts";

const CONNECTING_MS = 60_000;
/** A question waits this long for a server, and then goes on without its tools. */
const WAIT_MS = 10_000;
const CALL_MS = 30_000;
const MOST_PAGES = 10;
const MOST_DESCRIPTION = 500;
const MOST_SCHEMA = 8000;
const MOST_RESULT = 8000;

export interface OutsideTool {
  server: string;
  tool: string;
  /** Marked so by its server. */
  readOnly: boolean;
  offer: Tool;
}

interface Connection {
  client: Promise<Client>;
  ready: Promise<void>;
  tools: OutsideTool[];
  /** The end of the time for which questions wait for it. */
  patience: AbortSignal;
}

/** The owner's `[[mcp]]` servers. Each is connected when it is first needed, and again after a failure. */
export class McpServers {
  private readonly connections = new Map<string, Connection>();

  constructor(private readonly servers: ServerSettings[]) {}

  /** The allowed tools of the servers that answer. */
  async tools(signal: AbortSignal): Promise<Tool[]> {
    const all = this.servers.map((server) => this.connection(server));
    await Promise.allSettled(all.map((it) => unlessAborted(it.ready, AbortSignal.any([signal, it.patience]))));
    signal.throwIfAborted();
    return all.flatMap(({ tools }) => tools.map(({ offer }) => offer));
  }

  /** By the name under which it was offered. */
  find(name: string): OutsideTool | undefined {
    return [...this.connections.values()].flatMap(({ tools }) => tools).find((it) => it.offer.function.name === name);
  }

  /** The names of the allowed tools that `server` has. Rejects if it does not answer. */
  async check(server: ServerSettings, signal: AbortSignal): Promise<string[]> {
    const connection = this.connection(server);
    await unlessAborted(connection.ready, signal);
    return connection.tools.map(({ tool }) => tool);
  }

  /** Rejects if the server can't be reached, or has no such tool that is allowed. */
  async call(
    wanted: { server: string; tool: string; input: string; onlyReading: boolean },
    signal: AbortSignal,
  ): Promise<{ ok: boolean; text: string }> {
    const server = this.servers.find(({ name }) => name === wanted.server);
    const connection = server && this.connection(server);
    if (connection) await unlessAborted(connection.ready, signal);
    const tool = connection?.tools.find((it) => it.tool === wanted.tool && (it.readOnly || !wanted.onlyReading));
    if (!connection || !tool) throw new Error("No such tool is allowed.");
    const request = { name: tool.tool, arguments: JSON.parse(wanted.input) };
    const client = await connection.client;
    const result = await client.callTool(request, undefined, { signal, timeout: CALL_MS }).catch((error) => {
      // A server that has restarted no longer knows the session.
      if (!signal.aborted) this.drop(tool.server, connection);
      throw error;
    });
    const parts = (result.content ?? []) as { text?: string; resource?: { text?: string } }[];
    const text = parts.flatMap((part) => part.text ?? part.resource?.text ?? []).join("\n");
    const whole = text || JSON.stringify(result.structuredContent ?? {});
    return {
      ok: !result.isError,
      text: (server.token ? whole.replaceAll(server.token, "***") : whole).slice(0, MOST_RESULT),
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.connections].map(([name, connection]) => this.drop(name, connection)));
  }

  private async drop(name: string, connection: Connection): Promise<void> {
    if (this.connections.get(name) !== connection) return;
    this.connections.delete(name);
    await connection.client.then((client) => client.close()).catch(() => {});
  }

  private connection(server: ServerSettings): Connection {
    return this.connections.getOrInsertComputed(server.name, () => {
      const sdk = import("./connect.ts");
      const client = sdk.then(({ newClient }) => newClient());
      const ready = client.then(async (made) => {
        made.onclose = () => void this.drop(server.name, connection);
        const { transportOf } = await sdk;
        if (this.connections.get(server.name) !== connection) return;
        await made.connect(transportOf(server), { timeout: CONNECTING_MS });
        connection.tools = await allowedTools(made, server);
      });
      const connection: Connection = { client, ready, tools: [], patience: AbortSignal.timeout(WAIT_MS) };
      ready.catch(() => this.drop(server.name, connection));
      return connection;
    });
  }
}

async function allowedTools(client: Client, server: ServerSettings): Promise<OutsideTool[]> {
  const found = new Map<string, OutsideTool>();
  let cursor: string | undefined;
  for (let page = 0; page < MOST_PAGES && (page === 0 || cursor); page++) {
    const { tools, nextCursor } = await client.listTools({ cursor }, { timeout: CALL_MS });
    cursor = nextCursor;
    for (const { name: tool, description = "", inputSchema, annotations } of tools) {
      if (!server.tools.includes(tool) || JSON.stringify(inputSchema).length > MOST_SCHEMA) continue;
      // No intent has two underscores in its name, so an outside tool can't pass for one.
      const name = `${server.name}__${tool.replace(/[^\w-]/g, "_")}`.slice(0, 64);
      const parameters = inputSchema as Tool["function"]["parameters"];
      found.set(name, {
        server: server.name,
        tool,
        readOnly: annotations?.readOnlyHint === true,
        offer: {
          type: "function",
          function: { name, description: description.slice(0, MOST_DESCRIPTION), parameters },
        },
      });
    }
  }
  return [...found.values()];
}
