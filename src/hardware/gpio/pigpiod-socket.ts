import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { PikaError } from "../../base/errors.ts";

export interface Daemon {
  host: string;
  port: number;
  timeoutMs: number;
}

export interface PigpiodSocket {
  /** Resolves with the daemon's answer, and rejects if that is an error number. */
  command(name: keyof typeof COMMANDS, first?: number, second?: number): Promise<number>;
  /** Turns this socket into one that carries only level reports, and returns its handle. */
  openReports(onLevels: (levels: number) => void): Promise<number>;
  close(): void;
}

const COMMANDS = { MODES: 0, PUD: 2, READ: 3, WRITE: 4, PWM: 5, PRS: 6, PIGPV: 26, NB: 19, NC: 21, FG: 97, NOIB: 99 };
const MESSAGE_BYTES = 16;
const REPORT_BYTES = 12;
const REFUSALS: Record<number, string> = {
  [-24]: "It has too many clients. Restart it.",
  [-41]: "It does not allow that pin. Choose another, or widen its -x mask.",
};

/** `onLost` is called once, when the connection ends other than by `close`. */
export function connectPigpiod(
  { host, port, timeoutMs }: Daemon,
  onLost: (error: PikaError) => void,
  socket: Duplex = connect({ host, port }).setNoDelay(true),
): PigpiodSocket {
  // Replies carry no id: they come in the order of the requests.
  const waiting: { code: number; timer: Timer; resolve(result: number): void; reject(error: Error): void }[] = [];
  let unread = Buffer.alloc(0);
  let onLevels: ((levels: number) => void) | undefined;
  let ended: PikaError | undefined;

  function end(cause: unknown): PikaError {
    ended ??= new PikaError("gpio_unreachable", `pigpiod at ${host}:${port} does not answer.`, {
      hint: 'Check [gpio] host and port, and start it on that Pi with "sudo pigpiod" (with -l it refuses other computers).',
      cause,
    });
    socket.destroy();
    for (const { timer, reject } of waiting.splice(0)) {
      clearTimeout(timer);
      reject(ended);
    }
    return ended;
  }
  function lose(cause: unknown): void {
    if (!ended) onLost(end(cause));
  }

  function take(bytes: number): Buffer {
    const taken = unread.subarray(0, bytes);
    unread = unread.subarray(bytes);
    return taken;
  }
  socket.on("data", (chunk: Buffer) => {
    unread = Buffer.concat([unread, chunk]);
    while (!ended && unread.length >= (waiting.length > 0 ? MESSAGE_BYTES : REPORT_BYTES)) {
      const [request] = waiting;
      if (request?.code === unread.readUInt32LE(0)) {
        waiting.shift();
        clearTimeout(request.timer);
        request.resolve(take(MESSAGE_BYTES).readInt32LE(12));
      } else if (onLevels && !request) {
        const report = take(REPORT_BYTES);
        // With flags set, it is a keep-alive or an event, not a change of level.
        if (report.readUInt16LE(2) === 0) onLevels(report.readUInt32LE(8));
      } else lose("something other than pigpiod answered");
    }
  });
  socket.on("error", lose);
  socket.on("close", () => lose("the connection was closed"));

  async function command(name: keyof typeof COMMANDS, first = 0, second = 0): Promise<number> {
    if (ended) throw ended;
    const code = COMMANDS[name];
    const result = await new Promise<number>((resolve, reject) => {
      waiting.push({ code, resolve, reject, timer: setTimeout(lose, timeoutMs, `no reply to ${name}`) });
      socket.write(new Uint8Array(Uint32Array.of(code, first, second, 0).buffer));
    });
    if (result >= 0) return result;
    throw new PikaError("gpio_failed", `pigpiod refused ${name} with error ${result}.`, {
      hint: REFUSALS[result] ?? "Look the number up in pigpio's list of errors.",
    });
  }

  return {
    command,
    openReports(listener) {
      onLevels = listener;
      return command("NOIB");
    },
    close: () => void end("released"),
  };
}
