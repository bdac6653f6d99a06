/** Puts what was said into an own command's texts, so that it stays one value wherever it lands. */
import type { Slots } from "../../../machines/decision.ts";
import type { CommandSettings } from "../../actions/own-commands.ts";
import type { HttpRequest } from "../../integrations/http-call.ts";
import { parseJson } from "../../integrations/json.ts";

const SLOT = /\{(\w+)\}/g;
const JSON_STRING_OR_SLOT = /"(?:[^"\\]|\\.)*"|\{(\w+)\}/gs;
const ESCAPE_OR_SLOT = /\\.|\{(\w+)\}/gs;

type Quote = (value: string) => string;

const looksLikeJson = (text: string): boolean =>
  /^\s*(\[\s*)*\{\s*"/.test(text) || (/^\s*["[]/.test(text) && parseJson(text.replace(SLOT, "1")) !== undefined);

const inJsonString: Quote = (value) => JSON.stringify(value).slice(1, -1);

/** Outside quotes, a number, true and false stay bare, and any other words become one string. */
const asJsonValue: Quote = (value) =>
  ["number", "boolean"].includes(typeof parseJson(value)) ? value : JSON.stringify(value);

const inHeader: Quote = (value) => value.replace(/[^\w .'-]+/g, encodeURIComponent);

export function slotsOf(command: CommandSettings, slots: Slots) {
  const has = (name: string): boolean =>
    Object.hasOwn(slots, name) ||
    Object.hasOwn(command.lists, name) ||
    command.sentences.some((sentence) => sentence.includes(`:${name}}`));

  /** A list that was not spoken leaves `unsaid`, and a name that is no slot stays as it is. */
  function put(whole: string, name: string | undefined, quote: Quote, unsaid = ""): string {
    if (name === undefined || !has(name)) return whole;
    return Object.hasOwn(slots, name) ? quote(String(slots[name]).toWellFormed()) : unsaid;
  }

  const fill = (text: string, quote: Quote = String, pattern = SLOT): string =>
    text.replace(pattern, (whole, name?: string) => put(whole, name, quote));

  /** With no content type, a text that looks like JSON is taken for it. */
  function fillBody(text: string, type = ""): string {
    if (/urlencoded/i.test(type) && !looksLikeJson(text)) return fill(text, encodeURIComponent);
    if (/[/+]xml|\/html/i.test(type)) return fill(text, Bun.escapeHTML);
    if (!/json/i.test(type) && !looksLikeJson(text)) return fill(text);
    return text.replace(JSON_STRING_OR_SLOT, (whole, name?: string) =>
      name ? put(whole, name, asJsonValue, "null") : fill(whole, inJsonString, ESCAPE_OR_SLOT),
    );
  }

  return { has, fill, fillBody };
}

export function requestOf(
  {
    url,
    token,
    body,
    method = body === undefined ? "GET" : "POST",
    headers = {},
  }: NonNullable<CommandSettings["http"]>,
  command: CommandSettings,
  slots: Slots,
): HttpRequest {
  const { fill, fillBody } = slotsOf(command, slots);
  const sent = Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name.toLowerCase(), fill(value, inHeader)]),
  );
  const call = { url: fill(url, encodeURIComponent), method, token, headers: sent };
  if (body === undefined) return { ...call, body: method === "GET" || method === "DELETE" ? undefined : slots };
  sent["content-type"] ??= looksLikeJson(body) ? "application/json" : "text/plain; charset=utf-8";
  return { ...call, body: fillBody(body, sent["content-type"]) };
}
