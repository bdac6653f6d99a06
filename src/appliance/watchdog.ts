import { dlopen } from "bun:ffi";
import { closeSync } from "node:fs";
import type { Driver } from "../../machines/link.ts";
import type { RunningApp } from "../assistant/running-app.ts";
import { untilAborted } from "../base/waiting.ts";

const AF_UNIX = 1;
const SOCK_DGRAM = 2;
const SOCK_CLOEXEC = 0x80000;
const MSG_DONTWAIT = 0x40;
const FEEDS_PER_PERIOD = 4;

/** systemd's notification socket takes Unix datagrams, which neither Bun nor Node can send. */
function openNotifier(path: string): { send(message: string): void } & Disposable {
  const libc = dlopen("libc.so.6", {
    socket: { args: ["i32", "i32", "i32"], returns: "i32" },
    sendto: { args: ["i32", "ptr", "u64", "i32", "ptr", "u32"], returns: "i64" },
  });
  const socket = libc.symbols.socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  const address = Buffer.concat([Buffer.of(AF_UNIX, 0), Buffer.from(path.replace(/^@/, "\0"))]);
  return {
    send(message) {
      libc.symbols.sendto(socket, Buffer.from(message), message.length, MSG_DONTWAIT, address, address.length);
    },
    [Symbol.dispose]() {
      closeSync(socket);
      libc.close();
    },
  };
}

/** Tells systemd when Pika is READY, and feeds its watchdog each time that an event has gone through the chart. */
export function watchdogDriver({ app }: { app: Pick<RunningApp, "env"> }): Driver {
  return async (link) => {
    link.ready();
    const { NOTIFY_SOCKET, WATCHDOG_USEC } = app.env;
    if (!NOTIFY_SOCKET) return;
    using systemd = openNotifier(NOTIFY_SOCKET);

    let toldReady = false;
    let asked = false;
    link.watch((status) => {
      if (!toldReady && status.state !== "STARTING") {
        toldReady = true;
        systemd.send("READY=1");
      }
      if (asked) systemd.send("WATCHDOG=1");
      asked = false;
    });

    const periodMs = Number(WATCHDOG_USEC) / 1000;
    const ask = (): void => {
      asked = true;
      link.send({ type: "banner.changed", id: "watchdog" });
    };
    const timer = periodMs > 0 ? setInterval(ask, periodMs / FEEDS_PER_PERIOD) : undefined;
    await untilAborted(link.signal);
    clearInterval(timer);
  };
}
