// A whole Pika with the real models, among things that can be broken and mended.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startApp } from "../../src/app.ts";
import { findPaths } from "../../src/base/paths.ts";
import { oledDriver } from "../../src/hardware/display/oled-driver.ts";
import { HOME } from "../e2e/home.ts";
import { fakeBus, fakeOled } from "../hardware/fake-oled.ts";
import { MODELS_FOLDER, scratchFolder, settingsFrom } from "../support/basics.ts";
import { CUT, refusal, STALL, startChatServer } from "../support/chat-server.ts";
import { startMosquitto } from "../support/mosquitto.ts";

export const ANSWER = "Paris is the capital of France. It lies on the Seine.";
export const PARCELS = ["apples", "candles", "flowers", "letters", "potatoes", "tickets", "bicycles"];

function watchWorkers(cleanUp) {
  const workers = new Set();
  const RealWorker = globalThis.Worker;
  globalThis.Worker = class extends RealWorker {
    constructor(path) {
      const name = crypto.randomUUID();
      super(path, { argv: [name], preload: join(import.meta.dir, "crash.ts") });
      this.crash = () => {
        const channel = new BroadcastChannel(name);
        channel.postMessage("now");
        channel.close();
      };
      workers.add(this);
      this.addEventListener("close", () => workers.delete(this));
    }
  };
  cleanUp.defer(() => Object.assign(globalThis, { Worker: RealWorker }));
  return workers;
}

function pluggableMicrophone(folder, cleanUp) {
  const unplugged = join(folder, "unplugged");
  const script = `#!/bin/sh\nUNPLUGGED='${unplugged}' exec '${process.execPath}' '${import.meta.dir}/arecord.ts'\n`;
  writeFileSync(join(folder, "arecord"), script, { mode: 0o755 });
  const { PATH } = process.env;
  process.env.PATH = `${folder}:${PATH}`;
  cleanUp.defer(() => Object.assign(process.env, { PATH }));
  return { fail: () => writeFileSync(unplugged, ""), mend: () => rmSync(unplugged) };
}

/** `onDelivery(way, parcel)` is told of each action that reaches the outside, by "http" or "mqtt". */
export async function openWorld(random, onDelivery) {
  await using cleanUp = new AsyncDisposableStack();
  const folder = scratchFolder();
  const pick = (items) => [...items][random(items.size ?? items.length)];
  const workers = watchWorkers(cleanUp);
  const microphone = pluggableMicrophone(folder, cleanUp);
  const chat = cleanUp.use(await startChatServer(ANSWER));
  const broker = cleanUp.use(await startMosquitto());
  const listen = async () => {
    const client = await broker.client(["parcels"]);
    client.on("message", () => onDelivery("mqtt", client.heard.pop().text));
  };
  await listen();
  const fetch = ({ url }) => new Response(void onDelivery("http", url.split("/").at(-1)));
  const shop = cleanUp.use(Bun.serve({ port: 0, hostname: "127.0.0.1", fetch }));
  const panel = fakeOled();
  const bus = fakeBus({ 60: panel });
  // The fakes keep what they were sent, which would look like a leak of Pika's.
  const tidying = setInterval(() => [bus.writes, chat.requests].map((kept) => kept.splice(0)), 1000);
  cleanUp.defer(() => clearInterval(tidying));

  const settings = settingsFrom(`${HOME}
    gpio.backend = "sim"
    audio = { microphone = "plughw:CARD=Soak", speaker = "none" }
    display.use = "required"
    mqtt.url = "${broker.url}"
    ask = { base_url = "${chat.url}", model = "tiny", timeout_seconds = 2 }
    [[commands]]
    name = "deliver"
    sentences = ["deliver the {parcel}"]
    lists.parcel = ${JSON.stringify(PARCELS)}
    http.url = "${shop.url}{parcel}"
    mqtt = { topic = "parcels", payload = "{parcel}" }`);
  const paths = findPaths({ PIKA_HOME: folder, PIKA_MODELS: MODELS_FOLDER });
  const drivers = { display: oledDriver(settings, { openBus: bus.open }) };
  // The simulator's console listens on the loopback address only.
  const app = await startApp({
    settings,
    settingsFile: paths.settings,
    paths,
    env: {},
    mode: "simulator",
    port: 0,
    drivers,
  });
  cleanUp.defer(app.stop);
  app.addSpeaker({ isPresent: async () => true, play: async () => {} });

  const parts = {
    microphone,
    broker: { fail: broker.stop, mend: () => broker.start().then(listen) },
    "[ask] server": {
      fail: () => Object.assign(chat, { reply: pick([refusal(500, "Oops"), ["Paris", CUT], ["Paris", STALL]]) }),
      mend: () => Object.assign(chat, { reply: ANSWER }),
    },
    display: {
      fail: () => Object.assign(bus, { error: "EREMOTEIO" }),
      mend: () => panel.powerUp() ?? Object.assign(bus, { error: undefined }),
    },
    Worker: { fail: () => pick(workers)?.crash(), mend() {} },
  };
  const kept = cleanUp.move();
  return { app, parts, panel, workers, [Symbol.asyncDispose]: () => kept.disposeAsync() };
}
