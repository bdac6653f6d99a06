import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { eventually, lacks, scratchFolder } from "../support/basics.ts";
import { closedPort, startMosquitto } from "../support/mosquitto.ts";
import { complaint, failure, IMPATIENT, NEVER, OFF, ON, openHome, relay } from "./support.ts";

const homeWith = (mqtt, keys) =>
  openHome({ mqtt, devices: [{ name: "Lamp", via: "mqtt", command_topic: "lamp/set", ...keys }] });
const textsOf = ({ heard }) => heard.map(({ text }) => text);
const RETAIN = { retain: true, qos: 1 };

describe.skipIf(lacks("mosquitto"))("a plain MQTT device", () => {
  test("confirms its state and its level on its own topics", async () => {
    await using broker = await startMosquitto();
    const device = await broker.client(["lamp/set", "lamp/level/set"]);
    device.on("message", (topic, text) =>
      topic === "lamp/set" ? device.publish("lamp", `{"relay":{"is":"${text}"}}`) : device.publish("lamp/level", text),
    );
    const state = { payload_on: "run", payload_off: "halt", state_topic: "lamp", state_field: "relay.is" };
    const level = { percent_topic: "lamp/level/set", percent_state_topic: "lamp/level", percent_max: 255 };
    await using home = await homeWith({ url: broker.url }, { ...state, ...level });
    expect((await failure(home.read("Lamp"))).code).toBe("state_unknown");
    await home.set("Lamp", { on: true, percent: 20 });
    await home.set("Lamp", OFF);
    expect(textsOf(device)).toEqual(["run", "51", "halt"]);
    await device.publishAsync("lamp", '{"relay":{"is":true}}', { qos: 1 });
    expect(await home.read("Lamp")).toEqual({ on: true, percent: 20 });
  });

  test("that is silent is believed only if it is online and already as asked", async () => {
    await using broker = await startMosquitto();
    const device = await broker.client();
    await device.publishAsync("lamp", "ON", RETAIN);
    const keys = { state_topic: "lamp", availability_topic: "lamp/up" };
    await using hasty = await homeWith({ url: broker.url }, { ...keys, ...IMPATIENT });
    await using home = await homeWith({ url: broker.url }, keys);
    expect(await complaint(hasty.set("Lamp", ON))).toContain("answer");
    await device.publishAsync("lamp/up", "online", RETAIN);
    await home.set("Lamp", ON);
    expect(await complaint(hasty.set("Lamp", OFF))).toContain("answer");
    await device.publishAsync("lamp/up", "Offline", RETAIN);
    expect(await complaint(home.set("Lamp", ON))).toBe("Lamp is offline.");
  });

  test("that was away does not get the command when it is back, even with a lasting session", async () => {
    await using broker = await startMosquitto();
    const session = { clientId: "lamp", clean: false };
    await (await broker.client(["lamp/set"], session)).endAsync();
    await using home = await homeWith({ url: broker.url });
    await home.set("Lamp", ON);
    const device = await broker.client(["lamp/set"], session);
    await home.set("Lamp", OFF);
    await eventually(() => device.heard.length > 0);
    expect(textsOf(device)).toEqual(["OFF"]);
  });
});

describe.skipIf(lacks("mosquitto"))("the broker", () => {
  test("gets no command that timed out or was cancelled while the network stalled", async () => {
    await using broker = await startMosquitto();
    using network = await relay({ port: broker.port });
    const device = await broker.client(["lamp/set"]);
    const mqtt = { url: `mqtt://127.0.0.1:${network.port}` };
    await using home = await homeWith(mqtt);
    await using hasty = await homeWith(mqtt, IMPATIENT);
    await hasty.publish("lamp/set", "first", NEVER);
    await home.set("Lamp", OFF);
    network.stall();
    const press = new AbortController();
    const cancelled = home.set("Lamp", ON, press.signal).catch((reason) => reason);
    await eventually(network.isHolding);
    press.abort("pressed");
    expect(await cancelled).toBe("pressed");
    expect((await failure(hasty.set("Lamp", ON))).code).toBe("mqtt_down");
    network.mend();
    for (const each of [home, hasty]) await each.publish("lamp/set", "last", NEVER);
    await eventually(() => device.heard.length >= 4);
    expect(textsOf(device)).toEqual(["first", "OFF", "last", "last"]);
  });

  test("that stops while a confirmation is awaited fails the command, and the next one reconnects", async () => {
    await using broker = await startMosquitto();
    const device = await broker.client(["lamp/set"]);
    await using home = await homeWith({ url: broker.url }, { state_topic: "lamp" });
    const command = failure(home.set("Lamp", ON));
    await eventually(() => device.heard.length === 1);
    await broker.stop();
    expect((await command).code).toBe("mqtt_down");
    await broker.start();
    await home.publish("hello", "again", NEVER);
    expect(home.troubles()).toEqual([]);
  });

  test("is spared a topic that would make it hang up", async () => {
    await using broker = await startMosquitto();
    await using home = await homeWith({ url: broker.url });
    for (const topic of ["a/#", "a/+/b", "a\0", "", "x".repeat(70_000)]) {
      expect((await failure(home.publish(topic, "", NEVER))).code).toBe("mqtt_bad_topic");
    }
    await home.publish("café/☕", "", NEVER);
    expect(home.events).toEqual([]);
  });

  test("takes the right password, and a wrong one is named but not shown", async () => {
    const login = { username: "pika", password: "p@ss: word" };
    await using broker = await startMosquitto({ login });
    await using home = await homeWith({ url: broker.url, ...login });
    await home.set("Lamp", ON);
    await using byUrl = await homeWith({ url: broker.url.replace("//", "//pika:p%40ss:%20word@") });
    await byUrl.set("Lamp", ON);
    const password = crypto.randomUUID();
    await using stranger = await homeWith({ url: broker.url, ...login, password });
    const error = await failure(stranger.set("Lamp", ON));
    expect(error.message).toBe("I couldn't reach Lamp. The MQTT broker didn't let me in.");
    expect(Bun.inspect([error, stranger.troubles()])).not.toContain(password);
  });

  test("is reached over WebSockets", async () => {
    const port = closedPort();
    const config = [`listener ${port} 127.0.0.1`, "socket_domain ipv4", "protocol websockets"];
    await using broker = await startMosquitto({ config });
    const device = await broker.client(["lamp/set"]);
    await using home = await homeWith({ url: `ws://127.0.0.1:${port}` });
    await home.set("Lamp", ON);
    expect(await eventually(() => textsOf(device)[0])).toBe("ON");
  });

  test.skipIf(lacks("openssl"))("is reached over TLS only if its certificate is trusted", async () => {
    const [port, folder] = [closedPort(), scratchFolder()];
    const [ca_file, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
    await Bun.$`openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker -addext subjectAltName=IP:127.0.0.1 -out ${ca_file} -keyout ${key}`.quiet();
    const config = [`listener ${port} 127.0.0.1`, `certfile ${ca_file}`, `keyfile ${key}`];
    await using _broker = await startMosquitto({ config });
    const url = `mqtts://127.0.0.1:${port}`;
    await using home = await homeWith({ url, ca_file });
    await home.set("Lamp", ON);
    await using wary = await homeWith({ url });
    expect((await failure(wary.set("Lamp", ON))).hint).toContain("not trusted");
    await using lost = await homeWith({ url, ca_file: join(folder, "missing.pem") });
    expect((await failure(lost.set("Lamp", ON))).hint).toContain("ENOENT");
  });
});
