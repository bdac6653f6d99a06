import { unlessAborted } from "../base/abortable.ts";
import { messageOf, PikaError } from "../base/errors.ts";
import { pause } from "../base/waiting.ts";
import { failure } from "../home/failures.ts";

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 15_000;
/** Servers count failed logins, and some ban the address. */
const LOGIN_RETRY_MS = 600_000;

/** Opens a resource and passes it to `up`. Rejects when it is lost; releases it and resolves when `signal` aborts. */
export type Session<T> = (up: (resource: T) => void, signal: AbortSignal) => Promise<void>;

/** A pin or a socket that is opened afresh whenever it is lost, so that nothing sent to the old one can linger. */
export interface Connection<T> {
  /** Holds it until `signal` aborts. Never rejects. */
  run(signal: AbortSignal, onChange: () => void): Promise<void>;
  /** The resource. When it is down, it is tried once more at once, and that try's failure is thrown. */
  get(signal: AbortSignal): Promise<T>;
  trouble(): PikaError | undefined;
  /** Resolves when the first try has come to something. */
  tried: Promise<void>;
}

export function keepConnected<T>(session: Session<T>): Connection<T> {
  const tried = Promise.withResolvers<void>();
  let opening = Promise.withResolvers<T>();
  let waking = new AbortController();
  let trouble: PikaError | undefined;

  function lose(reason: PikaError): void {
    opening.promise.catch(() => {});
    opening.reject(reason);
    opening = Promise.withResolvers<T>();
    waking = new AbortController();
    tried.resolve();
  }

  return {
    tried: tried.promise,
    trouble: () => trouble,
    get(signal: AbortSignal): Promise<T> {
      waking.abort();
      return unlessAborted(opening.promise, signal);
    },
    async run(signal: AbortSignal, onChange: () => void): Promise<void> {
      let retryMs = FIRST_RETRY_MS;
      while (!signal.aborted) {
        try {
          await session((resource) => {
            retryMs = FIRST_RETRY_MS;
            trouble = undefined;
            opening.resolve(resource);
            tried.resolve();
            onChange();
          }, signal);
        } catch (error) {
          if (signal.aborted) break;
          trouble = error instanceof PikaError ? error : new PikaError("connection_failed", messageOf(error));
          lose(trouble);
          onChange();
          const waitMs = trouble.code.endsWith("_unauthorized") ? LOGIN_RETRY_MS : retryMs;
          await pause(waitMs, AbortSignal.any([signal, waking.signal]));
          retryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS);
        }
      }
      lose(failure("home_stopped"));
    },
  };
}
