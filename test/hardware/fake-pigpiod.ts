import { once } from "node:events";
import { createServer } from "node:net";

/** pigpiod's socket protocol, after pigpio.h. Every message is sent in two pieces, as TCP may deliver it. */
export async function fakePigpiod(port = 0) {
  const pins = Array.from({ length: 32 }, () => ({ latch: 0, pull: 1, range: 255, steadyUs: 0, history: [] }));
  const sockets = new Set();
  const handles = [];
  const daemon = { mute: false, forbidden: undefined };
  let reported = 0;

  const measure = (number) => {
    const pin = pins[number];
    return pin.output ? (pin.duty ?? pin.latch) : (pin.driven ?? Number(pin.pull === 2));
  };
  function send(socket, ...words) {
    const bytes = Buffer.from(Int32Array.from(words).buffer);
    socket.write(bytes.subarray(0, 5));
    socket.write(bytes.subarray(5));
  }
  function changed(number) {
    const pin = pins[number];
    if (pin.output) pin.history.push(measure(number));
    const report = () => {
      const before = reported;
      reported = (reported & ~(1 << number)) | ((measure(number) === 1) << number);
      for (const handle of handles) if (handle?.mask & (before ^ reported)) send(handle.socket, 0, 0, reported);
    };
    clearTimeout(pin.filter);
    if (pin.steadyUs) pin.filter = setTimeout(report, pin.steadyUs / 1000);
    else report();
  }

  function run(socket, command, first, second) {
    const change = (changes) => {
      if (first > 31) return -2;
      if (first === daemon.forbidden) return -41;
      Object.assign(pins[first], changes);
      changed(first);
      return 0;
    };
    const commands = {
      0: () => change({ output: second === 1, duty: undefined }),
      2: () => (second > 2 ? -6 : change({ pull: second })),
      3: () => measure(first),
      4: () => (second > 1 ? -5 : change({ latch: second, output: true, duty: undefined })),
      5: () => (second > pins[first].range ? -8 : change({ output: true, duty: second / pins[first].range })),
      6: () => change({ range: second }) || 250,
      19: () => (handles[first] ? Object.assign(handles[first], { mask: second }) && 0 : -25),
      21: () => (handles[first] ? handles.splice(first, 1, undefined) && 0 : -25),
      26: () => 79,
      97: () => (second > 300_000 ? -125 : change({ steadyUs: second })),
      99: () => handles.push({ socket, mask: 0 }) - 1,
    };
    return commands[command]?.() ?? -88;
  }

  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on("close", () => sockets.delete(socket)).on("error", () => {});
    socket.on("readable", () => {
      for (let request = socket.read(16); request; request = socket.read(16)) {
        const [command, first, second] = [0, 4, 8].map((at) => request.readUInt32LE(at));
        if (!daemon.mute) send(socket, command, first, second, run(socket, command, first, second));
      }
    });
  }).listen(port, "127.0.0.1");
  await once(server, "listening");

  return Object.assign(daemon, {
    host: "127.0.0.1",
    port: server.address().port,
    measure,
    history: (pin) => pins[pin].history,
    connections: () => sockets.size,
    drive(pin, high) {
      pins[pin].driven = Number(high);
      changed(pin);
    },
    /** Its level bits are not to be believed. */
    keepAlive() {
      for (const handle of handles) if (handle) send(handle.socket, 0x40 << 16, 0, ~reported);
    },
    close() {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(resolve));
    },
    [Symbol.asyncDispose]: () => daemon.close(),
  });
}
