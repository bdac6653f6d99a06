import querystring from "node:querystring";
import { codeOf } from "../base/errors.ts";

/** `path` under `base`, which may have a path of its own, as behind a proxy. */
export function urlUnder(base: string, path: string): string {
  const url = new URL(base);
  url.search = url.hash = "";
  return url.href.replace(/\/+$/, "") + path;
}

export function loginIn({ username, password }: URL): { username: string; password: string } | undefined {
  // Unlike decodeURIComponent, this lets a stray % stand.
  const decode = querystring.unescape;
  return username || password ? { username: decode(username), password: decode(password) } : undefined;
}

/** A hint for a failed connection. It shows only the host, as the rest of a URL, and so an error's text, may hold a key. */
export function whyUnreachable(url: string, error?: unknown): string {
  const host = URL.parse(url)?.host;
  const code = codeOf(error) ?? "";
  if (code === "CERT_NOT_YET_VALID") return `The certificate of ${host} is not valid yet: Pika's clock may not be set.`;
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) return `The certificate of ${host} is not trusted (${code}).`;
  if (/NOTFOUND|EAI_AGAIN/.test(code))
    return `The name ${host} was not found. Check its spelling, or use its IP address.`;
  return `No answer from ${host}${code && ` (${code})`}. Check the address, and that it is running and on the network.`;
}
