import { describe, expect, test } from "bun:test";
import { untilAborted } from "../../src/base/waiting.ts";
import { chimeSound } from "../../src/voice/chime-sounds.ts";
import { chimesDriver } from "../../src/voice/chimes.ts";
import { speakReply } from "../../src/voice/speak-reply.ts";
import { eventually, settingsFrom } from "../support/basics.ts";
import { idleStatus, runDriver } from "../support/link.ts";

/** With `holds`, a sound lasts until it is finished or aborted. */
function testSpeaker({ present = true, holds = false } = {}) {
  const played = [];
  return {
    played,
    isPresent: async () => present,
    play(sound, signal) {
      const { promise, resolve } = Promise.withResolvers();
      played.push({ sound, signal, finish: resolve });
      return holds ? Promise.race([promise, untilAborted(signal)]) : Promise.resolve();
    },
  };
}

const replyOf = (text, complete = true, kind = "answer", id = 1) => ({ id, kind, text, complete, shownWords: 0 });
const brokenSpeaker = { isPresent: async () => true, play: () => Promise.reject(new Error("unplugged")) };

describe("speaking a reply", () => {
  function speak(speaker, status, enabled = true) {
    const said = [];
    const synthesise = async (text) => {
      said.push(text);
      return { samples: Float32Array.of(1), sampleRate: 22_050 };
    };
    const actor = (link) => speakReply({ voice: { enabled, synthesise }, speaker }, link);
    return { said, ...runDriver(actor, idleStatus(status)) };
  }

  test("starts with the first sentence while the answer still streams", async () => {
    const speaker = testSpeaker();
    const { said, show, ended } = speak(speaker, { reply: replyOf("", false) });
    show({ reply: replyOf("It is Paris. It lies", false) });
    await eventually(() => speaker.played.length === 1);
    expect(said).toEqual(["It is Paris."]);
    show({ reply: replyOf("It is Paris. It lies on the Seine") });
    await ended;
    expect(said).toEqual(["It is Paris.", "It lies on the Seine"]);
  });

  test("makes one sentence ahead, and plays each at the volume of its moment", async () => {
    const speaker = testSpeaker({ holds: true });
    const { said, show, stop } = speak(speaker, { reply: replyOf("One. Two. Three."), volume: 100 });
    await eventually(() => said.length === 2);
    expect(speaker.played).toHaveLength(1);
    show({ volume: 50 });
    speaker.played[0].finish();
    await eventually(() => speaker.played.length === 2);
    expect(speaker.played.map(({ sound }) => sound.samples[0])).toEqual([1, 0.25]);
    await stop();
  });

  test.each([
    ["a press", (actor) => actor.stop()],
    ["muting", (actor) => actor.show({ muted: true })],
  ])("%s silences it at once", async (_, interrupt) => {
    const speaker = testSpeaker({ holds: true });
    const actor = speak(speaker, { reply: replyOf("One. Two. Three", false) });
    await eventually(() => speaker.played.length === 1);
    interrupt(actor);
    expect(speaker.played[0].signal.aborted).toBe(true);
    await actor.ended;
    expect(speaker.played).toHaveLength(1);
  });

  test("a text that replaces the answer is said from its start", async () => {
    const { said, show, ended } = speak(testSpeaker(), { reply: replyOf("Well now. It", false) });
    await eventually(() => said.length === 1);
    show({ reply: replyOf("The answer broke off.") });
    await ended;
    expect(said).toEqual(["Well now.", "The answer broke off."]);
  });

  test.each([
    ["no speaker", false, {}, true],
    ["muted", true, { muted: true }, true],
    ["switched off", true, {}, false],
  ])("%s: it ends without waiting for the answer", async (_, present, status, enabled) => {
    const { said, ended } = speak(testSpeaker({ present }), { reply: replyOf("One. Two", false), ...status }, enabled);
    await ended;
    expect(said).toEqual([]);
  });

  test("a failing speaker fails the actor", async () => {
    await expect(speak(brokenSpeaker, { reply: replyOf("One. Two", false) }).ended).rejects.toThrow("unplugged");
  });
});

describe("chimes", () => {
  const CHIMES = ["listening", "done", "error", "bell"];
  const names = ({ played }) =>
    played.map(({ sound }) => CHIMES.find((name) => chimeSound(name).samples.length === sound.samples.length));
  const start = (speaker, status, toml) =>
    runDriver(chimesDriver({ speaker, settings: settingsFrom(toml) }), idleStatus(status));

  async function chimesOfATurn(kind, status, toml) {
    const speaker = testSpeaker();
    const driver = start(speaker, status, toml);
    for (const change of [
      { state: "RECORDING" },
      { level: 0.5 },
      { state: "READY", reply: replyOf("x", true, kind) },
      {},
    ]) {
      driver.show(change);
      await Bun.sleep(0);
    }
    await driver.stop();
    return names(speaker);
  }

  test("one for listening, and one for how it went", async () => {
    expect(await chimesOfATurn("done")).toEqual(["listening", "done"]);
    expect(await chimesOfATurn("fault")).toEqual(["listening", "error"]);
    expect(await chimesOfATurn("answer")).toEqual(["listening"]);
  });

  test("none when muted or switched off", async () => {
    expect(await chimesOfATurn("done", { muted: true })).toEqual([]);
    expect(await chimesOfATurn("done", {}, "[voice]\nchimes = false")).toEqual([]);
  });

  test("the bell rings again and again, even when muted, until it is stopped", async () => {
    const speaker = testSpeaker();
    const driver = start(speaker, { ringing: "Pasta timer", muted: true, volume: 0 }, "[voice]\nchimes = false");
    await eventually(() => speaker.played.length >= 2);
    expect(names(speaker).slice(0, 2)).toEqual(["bell", "bell"]);
    expect(Math.max(...speaker.played[0].sound.samples)).toBeGreaterThan(0.1);
    driver.show({ ringing: undefined });
    expect(speaker.played[0].signal.aborted).toBe(true);
    await driver.stop();
  });

  test("a failing speaker fails the driver", async () => {
    await expect(start(brokenSpeaker, { ringing: "Alarm" }).ended).rejects.toThrow("unplugged");
  });

  test.each(CHIMES)("%s neither clips nor clicks", (name) => {
    const { samples } = chimeSound(name);
    expect(Math.max(...samples.map(Math.abs))).toBeWithin(0.15, 1);
    expect(Math.abs(samples[0]) + Math.abs(samples.at(-1))).toBeLessThan(0.001);
  });
});
