import { PikaError } from "../base/errors.ts";
import type { Environment } from "../base/paths.ts";
import type { LlmSettings } from "./settings.ts";

const OPENAI_URL = "https://api.openai.com/v1";

export interface ServerAddress {
  url: URL;
  key?: string;
  isOpenAi: boolean;
}

export const hasServer = (ask: LlmSettings["ask"], env: Environment): boolean =>
  Boolean(ask.base_url || ask.api_key || env.OPENAI_BASE_URL?.trim() || env.OPENAI_API_KEY?.trim());

/** The environment's key belongs to the environment's address, and follows the settings to no other. */
export function serverAddress(ask: LlmSettings["ask"], env: Environment): ServerAddress {
  const fromEnvironment = URL.parse(env.OPENAI_BASE_URL?.trim() || OPENAI_URL);
  const url = ask.base_url ? URL.parse(ask.base_url) : fromEnvironment;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new PikaError("ask_bad_address", "The server's address is not valid.", {
      hint: "OPENAI_BASE_URL must be an address such as http://my-pc:11434/v1.",
    });
  }
  const key = ask.api_key || (url.origin === fromEnvironment?.origin && env.OPENAI_API_KEY?.trim()) || undefined;
  if (key && !/^[ -~]+$/.test(key)) {
    throw new PikaError("ask_bad_key", "The server's key has a character that no key has.", {
      hint: "Paste it again into [ask] api_key or OPENAI_API_KEY, on one line and with no curly quotes.",
    });
  }
  url.pathname = url.pathname.replace(/(\/chat\/completions)?\/*$/, "");
  return { url, key, isOpenAi: url.hostname.endsWith(".openai.com") };
}
