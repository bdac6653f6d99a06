import { expect, test } from "bun:test";
import { spoken } from "../support/speech.ts";
import { brief, HOME, understandingOf } from "../understanding/home.ts";
import { acrossARoom, hear, hearingOf } from "./listening.ts";

const lists = { words: { wildcard: true }, bag: ["Ljubljana", "camping"] };
const SENTENCES = {
  pack: "(put|add) {words} (on|to) the {bag} chart",
  play: "play {words}",
  low: "{words} is running low",
  heat: "heat the bath to {30..45,0.5:degrees} [degrees]",
};
const hearing = hearingOf(
  understandingOf({
    ...HOME,
    devices: [...HOME.devices, { name: "Tolomeo", kind: "switch", room: "Study" }],
    commands: Object.entries(SENTENCES).map(([name, sentence]) => ({ name, sentences: [sentence], lists })),
  }),
);
const inARoom = async (text) => hear(hearing, acrossARoom(await spoken(text), text));

test.each([
  ["Add tea to the camping chart.", "custom name=pack words=tea bag=camping"],
  ["Play yellow submarine.", "custom name=play words=yellow submarine"],
  ["The coffee is running low.", "custom name=low words=the coffee"],
  ["Heat the bath to thirty eight and a half degrees.", "custom name=heat degrees=38.5"],
  ["Add two minutes to the timer.", "extend_timer seconds=120"],
  ["Turn off the Tolomeo.", "turn_off tolomeo"],
])("%s", async (text, meant) => {
  expect(brief(await inARoom(text)).toLowerCase()).toBe(meant);
});

test("the words after a wildcard are steered", async () => {
  const decision = await hear(hearing, await spoken("Put a warm hat on the Ljubljana chart."));
  expect(decision.readings.free.text).not.toMatch(/ljubljana/i);
  expect(brief(decision)).toBe("custom name=pack words=a warm hat bag=Ljubljana");
});

test.each([
  "Pay the gas bill tomorrow.",
  "Clay pots are cheaper.",
  "My watch is running slow.",
  "Put your coat on the hook.",
  "Don't play that song.",
  "Play.",
])("%s is not bent to fit a wildcard", async (text) => {
  expect((await inARoom(text)).route).not.toBe("act");
});
