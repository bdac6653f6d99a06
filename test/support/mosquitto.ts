import { writeFileSync } from "node:fs";
import { join } from "node:path";
import mqtt from "mqtt";
import { eventually, scratchFolder } from "./basics.ts";

/** A loopback port on which nothing listens. */
export function closedPort() {
  const server = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  const { port } = server;
  server.stop(true);
  return port;
}

async function isListening(port) {
  const socket = await Bun.connect({ hostname: "127.0.0.1", port, socket: { data() {} } }).catch(() => undefined);
  socket?.end();
  return Boolean(socket);
}

/**
 * A real broker on a loopback port, for `await using`. It can be stopped and started again, and keeps nothing in between.
 * `login` is the one user that it lets in, and `config` holds more lines for mosquitto.conf.
 */
export async function startMosquitto({ login, config = [] } = {}) {
  const cwd = scratchFolder();
  const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  const port = closedPort();
  const url = `mqtt://127.0.0.1:${port}`;
  if (login) Bun.spawnSync(["mosquitto_passwd", "-b", "-c", "users", login.username, login.password], { cwd, env });
  const access = login ? "password_file users" : "allow_anonymous true";
  // Run by root, it would otherwise become a user who may not read the folder.
  const lines = ["user root", "set_tcp_nodelay true", access, `listener ${port} 127.0.0.1`, ...config];
  writeFileSync(join(cwd, "mosquitto.conf"), `${lines.join("\n")}\n`);
  const clients = [];
  let server = null;

  async function start() {
    server = Bun.spawn(["mosquitto", "-c", "mosquitto.conf"], { cwd, env, stdout: "ignore", stderr: "ignore" });
    await eventually(() => {
      if (server.exitCode !== null) throw new Error(`Mosquitto would not start with:\n${lines.join("\n")}`);
      return isListening(port);
    });
  }

  /** Also ends the clients that `client` made. */
  async function stop() {
    for (const made of clients.splice(0)) made.end(true);
    server.kill();
    await server.exited;
  }

  /** An MQTT.js client. Its `heard` collects what arrives on `topics`, as `{topic, text, retain, qos}`. */
  async function client(topics = [], options = {}) {
    const made = mqtt.connect(url, { ...login, reconnectPeriod: 0, writeCache: false, ...options });
    clients.push(made);
    made.stream.setNoDelay(true);
    made.heard = [];
    made.on("message", (topic, payload, { retain, qos }) =>
      made.heard.push({ topic, text: `${payload}`, retain, qos }),
    );
    await new Promise((resolve, reject) => made.once("connect", resolve).on("error", reject));
    if (topics.length > 0) await made.subscribeAsync(topics, { qos: 1 });
    return made;
  }

  await start();
  return { url, port, start, stop, client, [Symbol.asyncDispose]: stop };
}
