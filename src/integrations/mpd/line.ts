/** MPD's text protocol, on one socket that waits in `idle` whenever it has nothing to ask. */
import { connect, type NetConnectOpts } from "node:net";
import { unlessAborted } from "../../base/abortable.ts";
import { codeOf } from "../../base/errors.ts";
import { failure } from "../../home/failures.ts";

const ANSWER_TIMEOUT_MS = 30_000;
const KEEPALIVE_MS = 20_000;
const LONGEST_LINE = 100_000;
const MOST_LINES = 500_000;

export type Pairs = [key: string, value: string][];

/** MPD's "no" to one command. The line stays usable. */
export class Refusal extends Error {
  constructor(
    readonly number: number,
    message: string,
  ) {
    super(message);
  }
}

export interface MpdLine {
  ask(command: string, ...parameters: (string | number)[]): Promise<Pairs>;
  /** Aborts, with the reason, when the socket has closed. */
  lost: AbortSignal;
  close(): void;
}

/** Any text as one parameter, or as one value in a filter. A line break would start a new command. */
export const quoted = (text: string): string => `"${text.replace(/[\0\r\n]/g, " ").replace(/["\\]/g, "\\$&")}"`;

interface Waiting extends PromiseWithResolvers<Pairs> {
  pairs: Pairs;
  isIdle?: boolean;
}

/** Resolves once MPD has greeted. Call `ask` at least once: only then does it start to tell of changes. */
export async function openLine(
  address: NetConnectOpts,
  onChange: (parts: string[]) => void,
  signal: AbortSignal,
): Promise<MpdLine> {
  const socket = connect(address).setEncoding("utf8").setNoDelay(true).setKeepAlive(true, KEEPALIVE_MS);
  const lost = new AbortController();
  const queue: Waiting[] = [];
  let rest = "";

  function lose(why: string): void {
    lost.abort(failure("mpd_down", `Check that MPD runs, and the player's host and port. ${why}`));
    socket.destroy();
    for (const { reject } of queue.splice(0)) reject(lost.signal.reason);
  }

  function answer(): Promise<Pairs> {
    const waiting = { ...Promise.withResolvers<Pairs>(), pairs: [] };
    queue.push(waiting);
    const timer = setTimeout(lose, ANSWER_TIMEOUT_MS, "It took too long to answer.");
    return waiting.promise.finally(() => clearTimeout(timer));
  }

  function idle(): void {
    const waiting = { ...Promise.withResolvers<Pairs>(), pairs: [], isIdle: true };
    queue.push(waiting);
    socket.write("idle player mixer database\n");
    waiting.promise.then(
      (pairs) => pairs.length > 0 && onChange(pairs.map(([, part]) => part)),
      () => lose("It would not tell of changes."),
    );
  }

  function take(line: string): void {
    const [first] = queue;
    const colon = line.indexOf(": ");
    const refusal = /^ACK \[(\d+)@\d+\] \{.*?\} (.*)/.exec(line);
    if (first && line.startsWith("OK MPD ")) queue.shift()?.resolve([]);
    else if (first && (line === "OK" || refusal)) {
      queue.shift();
      if (refusal) first.reject(new Refusal(Number(refusal[1]), refusal[2] ?? ""));
      else first.resolve(first.pairs);
      // MPD hangs up on a client that is silent for a minute, unless it idles.
      if (queue.length === 0 && !(refusal && first.isIdle)) idle();
    } else if (!first || colon < 0 || first.pairs.length >= MOST_LINES) lose("What it sent is not MPD's protocol.");
    else first.pairs.push([line.slice(0, colon), line.slice(colon + 2)]);
  }

  socket.on("error", (error) => lose(`The cause: ${codeOf(error)}.`));
  socket.on("close", () => lose("It hung up."));
  socket.on("data", (text: string) => {
    const lines = (rest + text).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) take(line);
    if (rest.length > LONGEST_LINE) lose("What it sent is not MPD's protocol.");
  });

  await unlessAborted(answer(), signal).catch((error) => {
    lose("Pika hung up.");
    throw error;
  });
  return {
    lost: lost.signal,
    close: () => lose("Pika hung up."),
    async ask(command, ...parameters) {
      lost.signal.throwIfAborted();
      // MPD ignores a `noidle` that comes too late, so each `idle` still has just one answer.
      const wake = queue.at(-1)?.isIdle ? "noidle\n" : "";
      socket.write(`${wake}${[command, ...parameters.map((it) => quoted(`${it}`))].join(" ")}\n`);
      return answer();
    },
  };
}
