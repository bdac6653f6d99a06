import { describe, expect, test } from "bun:test";
import * as room from "../../scripts/hearing/room.ts";
import { resample } from "../../src/audio/resample.ts";
import { concatenate, SAMPLE_RATE, samplesIn } from "../../src/audio/samples.ts";
import { spoken } from "../support/speech.ts";
import { brief, HOME, understandingOf } from "../understanding/home.ts";
import { acrossARoom, hear, hearingOf } from "./listening.ts";

const understanding = understandingOf({
  ...HOME,
  devices: [...HOME.devices, { name: "Tolomeo", kind: "switch", room: "Study" }],
  commands: [{ name: "brew", sentences: ["brew a pot of {tea}"], lists: { tea: ["rooibos", "jasmine", "assam"] } }],
});
const hearing = hearingOf(understanding);
const heard = async (samples) => brief(await hear(hearing, samples));

describe("in a room with echo and dishes", () => {
  test.each([
    ["Switch the kettle on.", "turn_on Kettle"],
    ["Switch the kettle off.", "turn_off Kettle"],
    ["Set the pendant to fifteen percent.", "set_brightness Pendant percent=15"],
    ["Set the pendant to fifty percent.", "set_brightness Pendant percent=50"],
    ["Switch on the kettle and turn off the tower fan.", "turn_on Kettle; turn_off Tower Fan"],
    ["Brew a pot of jasmine.", "custom name=brew tea=jasmine"],
  ])("%s", async (text, meant) => {
    expect(await heard(acrossARoom(await spoken(text), text))).toBe(meant);
  });

  test.each([
    "Turn on the television.",
    "Turn off the cellar lights.",
    "Don't turn on the sofa lamp.",
    "What is the tide in Dover?",
    "How do I dim a light bulb?",
    "Pause the film.",
  ])("%s is not bent into a command", async (text) => {
    expect((await hear(hearing, acrossARoom(await spoken(text), text))).route).toMatch(/ask|clarify/);
  });
});

test("a name that the model can't spell is heard by steering, and the Decision shows both readings", async () => {
  const decision = await hear(hearing, await spoken("Turn off the Tolomeo."));
  const { free, steered, margin } = decision.readings;
  expect([brief(decision), decision.readings.chosen]).toEqual(["turn_off Tolomeo", "steered"]);
  expect([/tolomeo/i.test(free.text), /tolomeo/i.test(steered.text)]).toEqual([false, true]);
  expect(margin).toBeCloseTo(free.score - steered.score, 1);
});

test("the answer to an open question is listened for", async () => {
  const openQuestion = await understanding.decide("set a timer", { lastTargets: [] });
  const decision = await hear(hearing, await spoken("Twelve minutes."), { lastTargets: [], openQuestion });
  expect([brief(decision), decision.readings.chosen]).toEqual(["start_timer seconds=720", "steered"]);
});

describe("the Decision is the same", () => {
  const opening = (sound) => async (speech) => concatenate([await sound(), speech]);
  const endOfReply = async () => (await spoken("The pendant is on now.")).slice(-samplesIn(0.75));
  test.each([
    ["after a chime", opening(() => room.scaled(room.chime(room.seeded(1)), 0.5))],
    ["after a click", opening(() => room.click(room.seeded(1)))],
    ["after the end of Pika's own reply", opening(endOfReply)],
    ["after its whole last word", opening(async () => (await spoken("Paris.")).subarray(samplesIn(0.22)))],
    ["after a long wait", opening(() => room.silence(20))],
    ["with no wait at all", (speech) => speech.subarray(samplesIn(0.2))],
    ["from a very quiet microphone", (speech) => speech.map((value) => Math.round(value * 200) / 32_768)],
    ["from one that clips", (speech) => speech.map((value) => Math.max(-1, Math.min(1, 12 * value)))],
    ["with a DC offset", (speech) => speech.map((value) => value / 10 + 0.4)],
    ["from a telephone's 8 kHz", (speech) => resample(resample(speech, SAMPLE_RATE, 8000), 8000, SAMPLE_RATE)],
  ])("%s", async (_, change) => {
    expect(await heard(await change(await spoken("Turn off the sofa lamp.")))).toBe("turn_off Sofa Lamp");
  });
});

test("a first word that is said with the press is kept, even with a pause after it", async () => {
  const early = (await spoken("Don't.")).subarray(samplesIn(0.22));
  expect(await heard(concatenate([early, await spoken("Turn off the sofa lamp.")]))).not.toMatch(/turn_off/);
});

test.each([
  ["no sound at all", () => room.silence(0)],
  ["50 ms", (random) => room.hiss(0.05, random)],
  ["zeros", () => room.silence(2)],
  ["hiss", (random) => room.hiss(2, random)],
  ["hum", (random) => room.hum(2, random)],
  ["dishes", (random) => room.dishes(2, random)],
  ["music", (random) => room.music(2, random)],
  ["a click", (random) => concatenate([room.click(random), room.silence(1)])],
  ["a chime", (random) => concatenate([room.chime(random), room.silence(1)])],
  ["what is not a number", () => room.silence(1).fill(Number.NaN)],
])("%s is ignored", async (_, make) => {
  for (const seed of [1, 2, 3]) expect(await heard(room.atPower(make(room.seeded(seed)), 0.003))).toBe("ignore");
});

describe("a long question is transcribed whole", () => {
  const FRUIT = ["apples", "bananas", "cherries", "lemons", "potatoes"];
  const sentenceOf = (fruit) => spoken(`My sister would also like to know where in the world they grow ${fruit}.`);

  test.each([10, 20, 55])("%d s", async (seconds) => {
    const [said, parts] = [[], []];
    while (concatenate(parts).length < samplesIn(seconds - 2)) {
      said.push(FRUIT[said.length % FRUIT.length]);
      parts.push(await sentenceOf(said.at(-1)));
    }
    const { route, text } = await hear(hearing, concatenate(parts));
    expect([route, text.toLowerCase().match(new RegExp(FRUIT.join("|"), "g"))]).toEqual(["ask", said]);
  });
});

test("what is said after 60 s is left out", async () => {
  const late = concatenate([await spoken("Switch the kettle on."), room.silence(60), await spoken("Never mind.")]);
  expect(await heard(late)).toBe("turn_on Kettle");
});
