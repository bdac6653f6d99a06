import { describe, expect, test } from "bun:test";
import { announcingDriver } from "../../src/integrations/announce-pika.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { eventually, lacks } from "../support/basics.ts";
import { runDriver } from "../support/link.ts";
import { startMosquitto } from "../support/mosquitto.ts";
import { newPaths, relay } from "./support.ts";

function startPika(mqtt, paths = newPaths()) {
  const running = runDriver(announcingDriver({ settings: settingsSchema.parse({ mqtt }), paths }));
  return { ...running, [Symbol.asyncDispose]: running.stop };
}

const latest = ({ heard }, topic) => heard.findLast((message) => message.topic === topic)?.text;
const until = (client, key, text) => eventually(() => latest(client, `pika/hall/${key}`) === text);
const configsIn = ({ heard }) => heard.filter(({ topic }) => topic.endsWith("/config"));

describe.skipIf(lacks("mosquitto"))("discovery", () => {
  test("two Pikas with the same settings stay apart, and each keeps its identity", async () => {
    await using broker = await startMosquitto();
    const listener = await broker.client(["homeassistant/#"]);
    const paths = newPaths();
    await using first = startPika({ url: broker.url }, paths);
    await using _second = startPika({ url: broker.url });
    await eventually(() => configsIn(listener).length === 10);
    await first.stop();
    await using _again = startPika({ url: broker.url }, paths);
    await eventually(() => configsIn(listener).length === 15);
    expect(new Set(configsIn(listener).map(({ topic }) => topic)).size).toBe(10);
    expect(new Set(configsIn(listener).map(({ text }) => JSON.parse(text).unique_id)).size).toBe(10);
  });

  test("tells its state and last command, but no question, and says when it leaves", async () => {
    await using broker = await startMosquitto();
    const listener = await broker.client(["pika/#"]);
    await using pika = startPika({ url: broker.url, id: "hall" });
    await until(listener, "availability", "online");
    pika.show({ state: "ACTING", decision: { route: "act", text: "é".repeat(300) } });
    pika.show({ state: "ASKING", decision: { route: "ask", text: "is this rash serious" } });
    await until(listener, "state", "asking");
    await pika.stop();
    await until(listener, "availability", "offline");
    expect(latest(listener, "pika/hall/last_command")).toBe("é".repeat(255));
  });

  test("obeys fresh commands, but none that is retained, oversized, malformed or one of a flood", async () => {
    await using broker = await startMosquitto();
    const client = await broker.client(["pika/#"]);
    await client.publishAsync("pika/hall/say", "stale", { retain: true, qos: 1 });
    await using pika = startPika({ url: broker.url, id: "hall" });
    await until(client, "availability", "online");
    client.publish("pika/hall/say", "x".repeat(1001));
    client.publish("pika/hall/say", " ");
    for (const volume of ["101", "-1", "loud", "1e1", "", "35.0"]) client.publish("pika/hall/volume/set", volume);
    for (let count = 0; count < 50; count++) client.publish("pika/hall/say", "Dinner\nis\x1b ready");
    client.publish("pika/hall/muted/set", "ON");
    await eventually(() => pika.events.at(-1)?.actions?.[0].intent === "mute");
    expect(pika.events).toEqual([
      { type: "delayed.due", actions: [{ intent: "set_volume", targets: [], slots: { percent: 35, muted: "keep" } }] },
      ...Array(12).fill({ type: "notice.posted", text: "Dinner is ready" }),
      { type: "delayed.due", actions: [{ intent: "mute", targets: [], slots: {} }] },
    ]);
  });

  test("announces itself again to a restarted broker and a restarted Home Assistant", async () => {
    await using broker = await startMosquitto();
    await using pika = startPika({ url: broker.url, id: "hall" });
    await until(await broker.client(["pika/#"]), "availability", "online");
    await broker.stop();
    pika.show({ volume: 20 });
    await broker.start();
    const listener = await broker.client(["#"]);
    await until(listener, "volume", "20");
    await eventually(() => configsIn(listener).length === 5);
    listener.publish("homeassistant/status", "online");
    await eventually(() => configsIn(listener).length === 10);
    expect(latest(listener, "pika/hall/availability")).toBe("online");
  });

  test("the broker says offline for a Pika that vanishes", async () => {
    await using broker = await startMosquitto();
    using network = await relay({ port: broker.port });
    const listener = await broker.client(["pika/#"]);
    await using _pika = startPika({ url: `mqtt://127.0.0.1:${network.port}`, id: "hall" });
    await until(listener, "availability", "online");
    network.cut();
    await until(listener, "availability", "offline");
    const newcomer = await broker.client(["pika/hall/availability"]);
    expect(await eventually(() => newcomer.heard[0])).toMatchObject({ text: "offline", retain: true });
  });

  test("takes back the last will of a connection from before a power cut", async () => {
    await using broker = await startMosquitto();
    const listener = await broker.client(["pika/hall/availability"]);
    const earlier = await broker.client([], { will: { topic: "pika/hall/availability", payload: "offline" } });
    await using _pika = startPika({ url: broker.url, id: "hall" });
    await until(listener, "availability", "online");
    earlier.stream.destroy();
    await eventually(() => listener.heard.length === 3);
    expect(listener.heard.map(({ text }) => text)).toEqual(["online", "offline", "online"]);
  });

  test("can be switched off", async () => {
    await using broker = await startMosquitto();
    await startPika({ url: broker.url, discovery: false }).ended;
    const listener = await broker.client(["#"]);
    await listener.publishAsync("marker", "", { qos: 1 });
    expect((await eventually(() => listener.heard[0])).topic).toBe("marker");
  });
});
