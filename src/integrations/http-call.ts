import { attempt, noAnswer, refused, strangeAnswer, wrongPassword } from "../home/failures.ts";
import { loginIn, whyUnreachable } from "./urls.ts";

const MAX_REPLY_BYTES = 1_000_000;
const CALL_TIMEOUT_SECONDS = 10;

export interface HttpRequest {
  /** A user and password in it are sent as Basic authentication. */
  url: string;
  method?: string;
  /** A string is sent as it is, and anything else as JSON. */
  body?: unknown;
  /** Sent as a bearer token. */
  token?: string;
  headers?: Record<string, string>;
}

export interface HttpReply {
  status: number;
  headers: Headers;
  text: string;
}

export const basicAuthorization = (user: string, password: string): string =>
  `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;

async function boundedText(response: Response): Promise<string | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

/** One request, whatever its status. It is never repeated, and follows no redirect, which could carry a key away. */
export async function request(
  { url, method, body, token, headers }: HttpRequest,
  signal: AbortSignal,
): Promise<HttpReply> {
  try {
    const target = new URL(url);
    const sent = new Headers();
    const login = loginIn(target);
    if (login) sent.set("authorization", basicAuthorization(login.username, login.password));
    target.username = target.password = "";
    if (token) sent.set("authorization", `Bearer ${token}`);
    if (body !== undefined) sent.set("content-type", typeof body === "string" ? "text/plain" : "application/json");
    for (const [name, value] of Object.entries(headers ?? {})) sent.set(name, value);
    const response = await fetch(target, {
      method: method ?? (body === undefined ? "GET" : "POST"),
      headers: sent,
      body: typeof body === "string" ? body : JSON.stringify(body),
      redirect: "manual",
      // Small devices have few sockets, and a request on a stale one would be sent twice.
      keepalive: false,
      signal,
    });
    const text = await boundedText(response);
    if (text !== undefined) return { status: response.status, headers: response.headers, text };
  } catch (error) {
    throw noAnswer(whyUnreachable(url, signal.aborted ? undefined : error));
  }
  throw strangeAnswer(`Its reply was longer than ${MAX_REPLY_BYTES} bytes. Check its address.`);
}

/** The text of a 2xx reply; any other is thrown. */
export function accepted({ status, text }: HttpReply): string {
  if (status >= 200 && status < 300) return text;
  if (status === 401 || status === 403) throw wrongPassword();
  if (status < 400) throw refused(`It answered with a redirect (HTTP ${status}). Use the address that it leads to.`);
  throw refused(`It answered HTTP ${status}.${status === 404 ? " Check its address." : ""}`);
}

/** A whole call with a time-out, for callers outside the home. Failures are PikaErrors about `name`. */
export function callHttp(name: string, call: HttpRequest, signal: AbortSignal): Promise<string> {
  return attempt({ name }, CALL_TIMEOUT_SECONDS, signal, async (limited) => accepted(await request(call, limited)));
}
