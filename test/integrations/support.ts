import { connect, createServer } from "node:net";
import { PikaError } from "../../src/base/errors.ts";
import { findPaths } from "../../src/base/paths.ts";
import { createGpio } from "../../src/hardware/gpio/gpio.ts";
import { createHome } from "../../src/integrations/home.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { scratchFolder } from "../support/basics.ts";
import { runDriver } from "../support/link.ts";

export const NEVER = new AbortController().signal;
export const ON = { on: true };
export const OFF = { on: false };
/** For a command that is to run out of time. All others get the longest time-out, as the machine may be busy. */
export const IMPATIENT = { timeout_seconds: 0.4 };

export const newPaths = () => findPaths({ PIKA_HOME: scratchFolder() });

/** A running home, for `await using`. */
export async function openHome(input, { paths = newPaths(), gpio, previous } = {}) {
  const devices = (input.devices ?? []).map((device) => ({ timeout_seconds: 20, ...device }));
  const settings = settingsSchema.parse({ ...input, devices });
  const pins = gpio ?? createGpio(settings, "simulator");
  const home = createHome({ settings, gpio: pins, paths, previous });
  const running = runDriver(home.driver);
  await running.ready;
  await home.settled();
  return {
    ...home,
    gpio: pins,
    events: running.events,
    stop: running.stop,
    set: (name, change, signal = NEVER) => home.set(name, change, signal),
    read: (name) => home.read(name, NEVER),
    [Symbol.asyncDispose]: running.stop,
  };
}

/** The PikaError that `promise` must reject with. */
export async function failure(promise) {
  const error = await promise.then(
    () => new Error("It succeeded."),
    (reason) => reason,
  );
  if (error instanceof PikaError) return error;
  throw error;
}

export const complaint = async (promise) => (await failure(promise)).message;

/** A loopback web server, for `using`. `answer` gets `{url, method, headers, text}`; a plain value is sent as JSON. */
export function serve(answer) {
  const requests = [];
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch(request) {
      const { method, headers } = request;
      const seen = { url: new URL(request.url), method, headers, text: await request.text() };
      requests.push(seen);
      const reply = await answer(seen);
      return reply instanceof Response ? reply : Response.json(reply);
    },
  });
  return { url: `http://127.0.0.1:${server.port}`, requests, [Symbol.dispose]: () => void server.stop(true) };
}

/** A stretch of network, for `using`, in front of `target` (`{port}` or `{path}`). It can hold bytes back, or be cut. */
export async function relay(target, at = { host: "127.0.0.1", port: 0 }) {
  const sockets = new Set();
  let held = null;
  let broken = false;
  const server = createServer((near) => {
    if (broken) return near.destroy();
    const far = connect({ host: "127.0.0.1", ...target });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      const pass = (step) => (held ? held.push(step) : step());
      sockets.add(from.setNoDelay(true));
      from.on("data", (bytes) => pass(() => to.write(bytes)));
      from.on("close", () => pass(() => to.end()));
      from.on("error", () => {});
    }
  });
  await new Promise((resolve) => server.listen(at, resolve));

  function cut() {
    broken = true;
    for (const socket of sockets) socket.destroy();
  }

  return {
    port: server.address().port,
    cut,
    stall() {
      held = [];
    },
    isHolding: () => held.length > 0,
    mend() {
      const steps = held ?? [];
      [held, broken] = [null, false];
      for (const step of steps) step();
    },
    [Symbol.dispose]() {
      cut();
      server.close();
    },
  };
}
