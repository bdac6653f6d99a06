import { unlessAborted } from "../../base/abortable.ts";
import type { PikaError } from "../../base/errors.ts";
import { failure, refused } from "../../home/failures.ts";
import { type Fields, fieldsOf, parseJson } from "../json.ts";
import { urlUnder, whyUnreachable } from "../urls.ts";

/** The list of all states takes about 1 kB an entity. */
const MAX_MESSAGE_CHARACTERS = 32_000_000;
const LOGIN_TIMEOUT_MS = 15_000;
const REPLY_TIMEOUT_MS = 30_000;

/** Home Assistant's own "no" to one command. */
export class CommandError extends Error {}

/** One logged-in connection to Home Assistant's WebSocket API. */
export interface Socket {
  call(command: Fields): Promise<unknown>;
  /** Aborts, with the reason, when the connection ends. */
  lost: AbortSignal;
  close(): void;
}

export const silent = (hint: string): PikaError => failure("home_assistant_down", hint);

/** Resolves with the response. Home Assistant refuses a call that asks for one where there is none. */
export async function callService(socket: Socket, call: Fields, hasResponse: boolean): Promise<unknown> {
  try {
    const command = { type: "call_service", ...call, ...(hasResponse && { return_response: true }) };
    return fieldsOf(await socket.call(command)).response;
  } catch (error) {
    throw error instanceof CommandError ? refused(`Home Assistant said: ${error.message}`) : error;
  }
}

export async function openSocket(
  { url, token }: { url: string; token: string },
  onEvent: (type: unknown, data: Fields) => void,
  signal: AbortSignal,
): Promise<Socket> {
  const socket = new WebSocket(urlUnder(url, "/api/websocket").replace(/^http/, "ws"));
  const lost = new AbortController();
  const loggedIn = Promise.withResolvers<void>();
  const pending = new Map<unknown, PromiseWithResolvers<unknown>>();
  let lastId = 0;

  function end(reason: PikaError): void {
    lost.abort(reason);
    socket.close();
  }

  /** A server that stops answering is dropped, so that it can be found again. */
  async function within<T>(ms: number, reply: Promise<T>): Promise<T> {
    const timer = setTimeout(() => end(silent(whyUnreachable(url))), ms);
    return unlessAborted(reply, lost.signal).finally(() => clearTimeout(timer));
  }

  function receive({ type, id, success, result, error, event }: Fields): void {
    if (type === "auth_required") socket.send(JSON.stringify({ type: "auth", access_token: token }));
    else if (type === "auth_ok") loggedIn.resolve();
    else if (type === "auth_invalid") {
      const hint = "Make a long-lived access token under your profile, Security, and set it as [home_assistant] token.";
      end(failure("home_assistant_unauthorized", hint));
    } else if (type === "event") onEvent(fieldsOf(event).event_type, fieldsOf(fieldsOf(event).data));
    else if (success === false) {
      const { code, message } = fieldsOf(error);
      pending.get(id)?.reject(Object.assign(new CommandError(String(message).slice(0, 300)), { code }));
    } else pending.get(id)?.resolve(result);
  }

  socket.onmessage = ({ data }) => {
    if (data.length <= MAX_MESSAGE_CHARACTERS) receive(fieldsOf(parseJson(String(data))));
    else end(failure("home_assistant_too_big"));
  };
  socket.onerror = (event) => end(silent(whyUnreachable(url, (event as ErrorEvent).error)));
  socket.onclose = () => end(silent(whyUnreachable(url)));
  const close = (): void => end(silent("Pika closed the connection."));

  await unlessAborted(within(LOGIN_TIMEOUT_MS, loggedIn.promise), signal).catch((error) => {
    close();
    throw error;
  });
  return {
    lost: lost.signal,
    close,
    async call(command: Fields): Promise<unknown> {
      lost.signal.throwIfAborted();
      const id = ++lastId;
      const reply = Promise.withResolvers<unknown>();
      pending.set(id, reply);
      socket.send(JSON.stringify({ ...command, id }));
      return within(REPLY_TIMEOUT_MS, reply.promise).finally(() => pending.delete(id));
    },
  };
}
