import { expect, test } from "bun:test";
import { action } from "../../src/actions/skill.ts";
import { openSkills } from "./harness.ts";

const toml = `room = "Den"
devices = [
  { name = "Lamp", room = "Den" }, { name = "Shade", kind = "cover", class = "shade" },
  { name = "Pane", kind = "sensor", class = "window", state = { on = true } },
  { name = "Probe", kind = "sensor", class = "temperature", state = { value = 17.5, unit = "°C" } },
  { name = "North", kind = "lock", confirm = false }, { name = "South", kind = "lock", confirm = false },
  { name = "Dial", kind = "thermostat" }, { name = "Attic Dial", kind = "thermostat", state = { target = 68 } },
  { name = "Radio", kind = "player" }, { name = "Screen", kind = "player" },
  { name = "Dusty", kind = "vacuum" }, { name = "Cinema", kind = "scene" },
]`;

test.each([
  [
    "a cover",
    [
      ["set_position", { percent: 30 }],
      ["open", { by: 20 }],
    ],
    "Shade",
    "Setting Shade to 50% open.",
    "Shade is 50% open.",
  ],
  ["a lock", [["unlock", {}]], "North", "Unlocked North.", "North is unlocked."],
  [
    "a step of heat",
    [
      ["set_temperature", { degrees: 19.4 }],
      ["warmer", {}],
    ],
    "Dial",
    "Set Dial to 20.5°.",
    "Dial is set to heat at 20.5°, and it is 20°.",
  ],
  [
    "another scale",
    [
      ["set_temperature", { degrees: 21, scale: "°C" }],
      ["cooler", {}],
    ],
    "Attic Dial",
    "Set Attic Dial to 68°.",
    expect.stringContaining("at 68°"),
  ],
  [
    "a temperature out of range",
    [["set_temperature", { degrees: 90 }]],
    "Dial",
    "Dial goes from 5 to 35°.",
    expect.stringContaining("at 20°"),
  ],
  [
    "a mode",
    [
      ["set_mode", { mode: "off" }],
      ["set_temperature", { degrees: 18 }],
    ],
    "Dial",
    "Set Dial to 18°. It is switched off.",
    "Dial is off, and it is 20°.",
  ],
  [
    "a player",
    [
      ["play", { query: "sea shanties" }],
      ["pause", {}],
    ],
    "Radio",
    "Paused Radio.",
    "Radio is on and paused, at volume 50.",
  ],
  [
    "a player's volume",
    [
      ["set_volume", { percent: 30 }],
      ["volume_up", {}],
    ],
    "Radio",
    "Set the volume of Radio to 40%.",
    "Radio is off.",
  ],
  [
    "a vacuum",
    [
      ["clean", {}],
      ["dock", {}],
    ],
    "Dusty",
    "Sent Dusty home.",
    "Dusty is on the way home.",
  ],
  ["a scene", [["turn_on", {}]], "Cinema", "Ran Cinema.", "Cinema can only be run."],
  ["a sensor", [["get_temperature", {}]], "Probe", "Probe reads 17.5°.", "Probe reads 17.5°C."],
])("%s", async (_, steps, name, reply, state) => {
  await using pika = await openSkills({ toml });
  const replies = [];
  for (const [intent, slots] of steps) replies.push(await pika.say(intent, slots, [name]));
  expect([replies.at(-1), await pika.say("get_state", {}, [name])]).toEqual([reply, state]);
});

test("a question for some names only those, or says that there are none", async () => {
  await using pika = await openSkills({ toml });
  expect(await pika.say("get_state", { only: "open" }, ["Shade", "Pane"])).toBe("Pane is open.");
  expect(await pika.say("get_state", { only: "unlocked" }, ["North", "South"])).toBe("None is unlocked.");
});

test("of several players, the one that plays is meant", async () => {
  await using pika = await openSkills({ toml });
  await pika.say("play", { query: "sea shanties" }, ["Radio"]);
  expect(await pika.say("now_playing", {}, ["Radio", "Screen"])).toBe("This is sea shanties.");
  expect(await pika.say("pause", {}, ["Radio", "Screen"])).toBe("Paused Radio.");
  expect(await pika.say("resume", {}, ["Radio", "Screen"])).toBe("Playing on Radio.");
});

test("two locks that need no yes alone need one together, and undo locks one again", async () => {
  await using pika = await openSkills({ toml });
  expect((await pika.all([action("unlock", {}, ["North", "South"])])).reply).toBe("Unlock North and South?");
  await pika.say("unlock", {}, ["North"]);
  expect([await pika.say("undo"), pika.home.peek("North").locked]).toEqual(["Undone.", true]);
});

test("help names this home's devices", async () => {
  await using pika = await openSkills({ toml });
  expect(await pika.say("help")).toStartWith('Try "turn on Lamp", "close Shade" or "make it warmer".');
});
