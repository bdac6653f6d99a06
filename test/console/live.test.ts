import { afterAll, beforeAll, expect, test } from "bun:test";
import { connect } from "node:net";
import { startApp } from "../../src/app.ts";
import { holdButtonFor, takeTurn } from "../../src/assistant/turns.ts";
import { MAX_BROWSERS } from "../../src/console/browsers.ts";
import { MAX_MOMENTS, MAX_REQUESTS, MAX_TEXT_LENGTH } from "../../src/console/protocol.ts";
import { eventually } from "../support/basics.ts";
import { spoken } from "../support/speech.ts";
import { startConsole, type TestConsole } from "./support.ts";

let at: TestConsole;
beforeAll(async () => {
  at = await startConsole({ textOnly: false });
});
afterAll(() => at.app.stop());

const nextTurn = () => takeTurn(at.app, () => {});

async function pressAndSay(text) {
  const samples = await spoken(text);
  const live = await at.connect();
  live.send({ type: "press", microphone: "browser" });
  for (let start = 0; start < samples.length; start += 8000) {
    live.socket.send(Int16Array.from(samples.subarray(start, start + 8000), (sample) => sample * 32_767));
  }
  await eventually(() => at.app.status().state === "RECORDING");
  return live;
}

test("a browser that closes mid-press lets go, and what it said so far is not carried out", async () => {
  const live = await pressAndSay("Turn on the kitchen light.");
  const turn = nextTurn();
  live.socket.close();
  expect((await turn).fault.code).toBe("browser_lost");
  expect(at.app.home().peek("Kitchen Light")?.on).toBeFalsy();
});

test("so does one that falls silent", async () => {
  const live = await pressAndSay("Turn on the kitchen light.");
  expect((await nextTurn()).fault.code).toBe("browser_lost");
  live.socket.close();
});

test("one browser's release does not end another's press", async () => {
  const first = await pressAndSay("Turn on the kitchen light.");
  const overtaken = nextTurn();
  const second = await pressAndSay("Turn on the desk lamp.");
  await overtaken;
  first.send({ type: "release" });
  first.send({ type: "nonsense" });
  await eventually(() => first.messages.some(({ type }) => type === "refused"));
  expect(at.app.status().state).toBe("RECORDING");

  const turn = nextTurn();
  second.send({ type: "release" });
  expect((await turn).decision.actions).toMatchObject([{ intent: "turn_on", targets: ["Desk Lamp"] }]);
  for (const { socket } of [first, second]) socket.close();
});

test.each(["stop", "be quiet", "mute"])("after %p, a later alarm is still heard", async (text) => {
  await using quiet = await startConsole();
  const peaks = [];
  const play = async ({ samples }) => void peaks.push(Math.max(...samples));
  const ring = () => quiet.app.send({ type: "bell.due", label: "Alarm" });
  quiet.app.send({ type: "volume.changed", volume: 0, muted: true });
  ring();
  expect((await quiet.api("POST", "/api/tell", { text })).json.route).toBe("act");
  expect(quiet.app.status()).toMatchObject({ ringing: undefined, muted: true });

  quiet.app.addSpeaker({ isPresent: async () => true, play });
  ring();
  await eventually(() => peaks.length >= 2);
  expect(Math.min(...peaks)).toBeGreaterThan(0.1);
  expect(quiet.app.status().sounding).toBe("bell");
});

test('the announcer\'s trouble is "discovery" in the API', async () => {
  await using broken = await startConsole({ drivers: { announcer: () => Promise.reject(new Error("broken")) } });
  const { troubles } = (await broken.api("GET", "/api/state")).json;
  expect(troubles).toEqual({ discovery: expect.objectContaining({ code: "discovery_failed" }) });
});

test.each(["Banana time.", "Turn on the light."])("a lesson for %p holds from the next press on", async (sentence) => {
  const press = async () => (await holdButtonFor(at.app, await spoken(sentence), { realtime: false })).decision;
  const { readings, text } = await press();
  await at.api("POST", "/api/lessons", { sentence: readings?.free.text ?? text, means: "turn off the kitchen light" });
  expect((await press()).actions).toMatchObject([{ intent: "turn_off", targets: ["Kitchen Light"] }]);
});

test("bad requests get a refusal that names the cause", async () => {
  const tell = (body, headers) => at.api("POST", "/api/tell", body, headers);
  expect(await tell("{")).toMatchObject({ status: 400, code: "bad_request" });
  expect((await tell({ text: " " })).json.error.message).toStartWith("text: ");
  expect((await tell({ text: "a".repeat(MAX_TEXT_LENGTH + 1) })).status).toBe(400);
  expect((await tell({ text: "a".repeat(100_000) })).status).toBe(413);
  expect((await tell("text=hello", { "content-type": "text/plain" })).status).toBe(415);
  expect((await at.api("GET", "/api/tell")).status).toBe(405);
  expect((await at.api("DELETE", "/api/pairings/..%2Fpika")).status).toBe(404);
  expect((await at.api("POST", "/api/update/upload", "not a release")).code).toBe("updates_off");
});

test("the history is bounded, and steps that repeat take one place in it", async () => {
  for (let count = 0; count < MAX_MOMENTS / 2; count++) {
    at.app.send({ type: "text.typed", text: "never mind" });
    at.app.send({ type: "button.pressed" });
  }
  await at.api("POST", "/api/tell", { text: "turn off the desk lamp" });
  for (let count = 0; count < 2 * MAX_MOMENTS; count++) at.app.send({ type: "agenda.changed", timers: [] });
  const { moments, requests } = (await at.api("GET", "/api/trace")).json;
  expect([moments.length, requests.length]).toEqual([MAX_MOMENTS, MAX_REQUESTS]);
  expect(moments.findLast(({ event }) => event === "agenda.changed").count).toBeGreaterThanOrEqual(2 * MAX_MOMENTS);
  expect(moments.some(({ status }) => status.heard === "turn off the desk lamp")).toBe(true);
});

test("a browser that stops reading is dropped, while another goes on", async () => {
  const stalled = connect(at.port, "127.0.0.1");
  const upgrade = ["Upgrade: websocket", "Connection: Upgrade", "Sec-WebSocket-Version: 13"];
  const key = `Sec-WebSocket-Key: ${Buffer.alloc(16).toBase64()}`;
  stalled.write(["GET /api/live HTTP/1.1", "Host: 127.0.0.1", ...upgrade, key, "", ""].join("\r\n"));
  await new Promise((resolve) => stalled.once("data", () => resolve(stalled.pause())));
  const reading = await at.connect();

  // Far more than the kernel's buffers hold.
  const [count, size] = [200, 200_000];
  for (let sent = 0; sent < count; sent++) {
    const title = String(sent);
    at.app.send({ type: "banner.changed", id: "filler", banner: { title, text: "x".repeat(size) } });
    while (!reading.messages.splice(0).some(({ moment }) => moment?.status.banners.filler?.title === title)) {
      expect(reading.isClosed).toBe(false);
      await Bun.sleep(1);
    }
  }
  at.app.send({ type: "banner.changed", id: "filler" });

  let received = 0;
  stalled.on("data", ({ length }) => {
    received += length;
  });
  await new Promise((resolve) => stalled.on("error", resolve).on("close", resolve).resume());
  expect(received).toBeLessThan((count * size) / 2);
  reading.socket.close();
});

test("a browser that floods is dropped, and only so many may be open", async () => {
  const flooding = await at.connect();
  for (let count = 0; count < 10_000; count++) flooding.send({ type: "hold" });
  await eventually(() => flooding.isClosed);

  const open = [];
  for (let count = 0; count <= MAX_BROWSERS; count++) open.push(await at.connect());
  expect(open.filter(Boolean)).toHaveLength(MAX_BROWSERS);
  for (const live of open) live?.socket.close();
});

test("a port that is taken is a named trouble", async () => {
  const { paths, env, settingsFile } = at.app;
  const settings = at.app.settings();
  const second = await startApp({
    settings,
    settingsFile,
    paths,
    env,
    mode: "simulator",
    port: at.port,
    textOnly: true,
  });
  const trouble = await eventually(() => second.status().troubles.console);
  await second.stop();
  expect(trouble.message).toBe(`The console can't open port ${at.port}: it is in use.`);
});
