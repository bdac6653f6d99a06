import { codeOf, messageOf, PikaError } from "../base/errors.ts";
import { clockIsSet } from "./prompt.ts";
import type { ServerAddress } from "./server-address.ts";

const MAX_QUOTED_LENGTH = 200;

export const statusOf = (error: unknown): number | undefined =>
  error instanceof Error && "status" in error && typeof error.status === "number" ? error.status : undefined;

const causesOf = (error: unknown): unknown[] =>
  error instanceof Error && error.cause ? [error, ...causesOf(error.cause)] : [error];

/** Servers repeat the key in their errors, whole or starred out. */
function quoted(error: unknown, key: string | undefined): string {
  const said = key ? messageOf(error).replaceAll(key, "***") : messageOf(error);
  return said
    .slice(0, MAX_QUOTED_LENGTH)
    .replace(/\bsk-\S+/g, "***")
    .replace(/[\s\p{C}]+/gu, " ");
}

function refusal(status: number, error: unknown, { url, key }: ServerAddress): PikaError {
  const said = `${url.host} said: ${quoted(error, key)}`;
  const explained = (code: string, message: string, hint: string): PikaError => new PikaError(code, message, { hint });
  if (status === 401 && !key) return explained("ask_key", "The server needs a key.", "Set [ask] api_key.");
  if (status === 401)
    return explained("ask_key", "The server refused the key.", "Check [ask] api_key or OPENAI_API_KEY.");
  if (status === 403) return explained("ask_forbidden", "The server does not allow this request.", said);
  if (status === 402 || codeOf(error) === "insufficient_quota") {
    return explained("ask_quota", "The account on the server is out of credit.", said);
  }
  if (status === 429) return explained("ask_busy", "The server has had too many requests. Try again soon.", said);
  if (status >= 500) return explained("ask_server_error", `The server had an error (${status}).`, said);
  if (status < 400) {
    return explained(
      "ask_moved",
      "The server has moved.",
      `${url.host} redirects. Put its new address in [ask] base_url.`,
    );
  }
  if (status === 404 && /model/i.test(messageOf(error))) {
    return explained("ask_no_model", "The server doesn't have that model.", `Check [ask] model. ${said}`);
  }
  if (status === 404 || status === 405) return notAChatServer(url);
  return explained("ask_refused", `The server refused the question (${status}).`, said);
}

export const notAChatServer = (url: URL): PikaError =>
  new PikaError("ask_bad_address", "That address gave no answer that I can read.", {
    hint: `Check that [ask] base_url is the OpenAI-compatible address of ${url.host}; it usually ends in /v1.`,
  });

export const brokeOff = (url: URL): PikaError =>
  new PikaError("ask_broke_off", "The answer broke off.", { hint: `Ask again, or look in the log of ${url.host}.` });

/** The cause is left out of the result, since it may hold the key. */
export function explainFailure(error: unknown, address: ServerAddress, connected: boolean): PikaError {
  const { url, key } = address;
  const causes = causesOf(error);
  const known = causes.find((cause) => cause instanceof PikaError);
  if (known) return known;
  const status = statusOf(error);
  if (status) return refusal(status, error, address);
  if (error instanceof SyntaxError) return notAChatServer(url);
  if (connected && error instanceof Error && "error" in error) {
    return new PikaError("ask_server_error", "The server had an error.", {
      hint: `${url.host} said: ${quoted(error, key)}`,
    });
  }
  if (connected) return brokeOff(url);
  const code = causes.map(codeOf).findLast(Boolean) ?? "no reply";
  const aboutCertificate = /CERT|SIGNATURE|ISSUER/.test(code);
  if (code === "CERT_NOT_YET_VALID" || (aboutCertificate && !clockIsSet())) {
    return new PikaError("clock_not_set", "My clock is not set, so I can't trust the server yet.", {
      hint: `The clock says ${new Date().toISOString()}. Let it reach a time server, or set it with "sudo date -s".`,
    });
  }
  if (aboutCertificate) {
    return new PikaError("ask_certificate", "I don't trust the server's certificate.", {
      hint: `${url.host}: ${code}. For a certificate of your own, name its authority's file in NODE_EXTRA_CA_CERTS.`,
    });
  }
  return new PikaError("ask_unreachable", "I can't reach the server.", {
    hint: `${url.host}: ${code}. Check the network, that the server runs, and [ask] base_url.`,
  });
}
