import { describe, expect, test } from "bun:test";
import { takeTurn, until } from "../../src/assistant/turns.ts";
import { concatenate, samplesIn } from "../../src/audio/samples.ts";
import { eventually, lacks } from "../support/basics.ts";
import { startMosquitto } from "../support/mosquitto.ts";
import { spoken } from "../support/speech.ts";
import { HOME, launchChromium, openPage, startConsole } from "./support.ts";

const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };

async function say({ app }, sentence) {
  const quiet = new Float32Array(samplesIn(0.7));
  await app.playInRoom(concatenate([quiet, await spoken(sentence), quiet]), new AbortController().signal);
}

describe.skipIf(lacks("chromium"))("on a phone", () => {
  test("a phrase is judged, tried, added and used, and the microphone is muted", async () => {
    await using browser = await launchChromium();
    await using at = await startConsole({ toml: HOME, textOnly: false });
    await using tab = await openPage(browser, `${at.url}/#setup/wake`, PHONE);
    const { page } = tab;
    await page.getByLabel("Try a phrase").fill("max");
    await page.getByText("This is too short").waitFor();
    await page.getByLabel("Try a phrase").fill("hey robin");
    await page.getByText("long and rare enough").waitFor();

    await page.getByRole("button", { name: "Say it to Pika" }).click();
    await page.getByLabel("Likeness").waitFor();
    await say(at, "Hey Robin.");
    await page.getByText("Heard clearly").waitFor();
    expect(at.app.status()).toMatchObject({ state: "READY", listening: undefined });

    await page.getByRole("button", { name: "Add this phrase" }).click();
    await until(at.app, ({ listening }) => listening === "phrase");
    expect(at.fileText()).toContain('phrases = ["hey robin"]');
    const turn = takeTurn(at.app, () => void say(at, "Hey Robin, turn on the desk lamp."));
    expect((await turn).reply).toBe("Turned on Desk Lamp.");

    await page.getByRole("link", { name: "Device", exact: true }).click();
    await page.getByRole("switch", { name: "Microphone" }).click();
    await eventually(async () => (await at.api("GET", "/api/state")).json.microphone_muted === "request");
    expect((await at.api("POST", "/api/try/wake", { phrase: "hey robin" })).status).toBe(400);
    expect(tab.errors).toEqual([]);
  });
});

describe.skipIf(lacks("mosquitto"))("the microphone", () => {
  test("is muted through MQTT, and by a switch that neither a request nor a press overrides", async () => {
    await using broker = await startMosquitto();
    const client = await broker.client(["pika/hall/microphone_muted"]);
    const toml = `${HOME.replace("[gpio]", "[gpio]\nmute_switch = 26")}
      [wake]\nphrases = ["hey robin"]\n[mqtt]\nurl = "${broker.url}"\nid = "hall"`;
    await using at = await startConsole({ toml });
    const told = (text) => eventually(() => client.heard.at(-1)?.text === text);
    await told("OFF");
    await client.publishAsync("pika/hall/microphone_muted/set", "ON");
    await told("ON");
    expect(at.app.status()).toMatchObject({ microphoneMuted: "request", listening: undefined });

    at.app.gpio().sim.press(26, true);
    await until(at.app, ({ microphoneMuted }) => microphoneMuted === "switch");
    expect((await at.api("POST", "/api/microphone", { muted: false })).json.ok).toBe(false);
    const { fault } = await takeTurn(at.app, () => at.app.send({ type: "button.pressed" }));
    expect(fault.code).toBe("microphone_muted");
    at.app.gpio().sim.press(26, false);
    await until(at.app, ({ listening }) => listening === "phrase");
  });
});
