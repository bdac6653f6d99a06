import { createHash, randomUUID } from "node:crypto";
import { type HttpReply, type HttpRequest, request } from "./http-call.ts";

const sha256 = (...parts: string[]): string => createHash("sha256").update(parts.join(":")).digest("hex");

/**
 * Makes POSTs with SHA-256 digest authentication (RFC 7616). A nonce is used again until it is refused,
 * because a Shelly holds only 32 and throttles whoever keeps asking for more.
 */
export function digestPoster(
  username: string,
  password: string | undefined,
): (call: HttpRequest, signal: AbortSignal) => Promise<HttpReply> {
  let challenge: { realm: string; nonce: string; uses: number } | undefined;

  function authorize(url: string): Record<string, string> {
    if (!challenge || password === undefined) return {};
    const { realm, nonce } = challenge;
    const uri = new URL(url).pathname;
    const count = (++challenge.uses).toString(16).padStart(8, "0");
    const cnonce = randomUUID().slice(0, 8);
    const response = sha256(sha256(username, realm, password), nonce, count, cnonce, "auth", sha256("POST", uri));
    const quoted = Object.entries({ username, realm, nonce, uri, cnonce, response }).map(([key, v]) => `${key}="${v}"`);
    return { authorization: `Digest ${quoted.join(", ")}, algorithm=SHA-256, qop=auth, nc=${count}` };
  }

  return async (call, signal) => {
    const post = async (): Promise<HttpReply> => {
      const reply = await request({ ...call, method: "POST", headers: authorize(call.url) }, signal);
      if (reply.status === 401 || reply.status === 429) challenge = undefined;
      return reply;
    };
    const reply = await post();
    const header = reply.headers.get("www-authenticate") ?? "";
    const [realm, nonce] = [/\brealm="([^"]*)"/, /\bnonce="([^"]*)"/].map((pattern) => pattern.exec(header)?.[1]);
    if (reply.status !== 401 || password === undefined || realm === undefined || nonce === undefined) return reply;
    challenge = { realm, nonce, uses: 0 };
    return post();
  };
}
