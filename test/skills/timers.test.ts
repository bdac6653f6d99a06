import { expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { agendaDriver } from "../../src/agenda/driver.ts";
import { systemClock } from "../../src/base/clock.ts";
import { eventually, settingsFrom } from "../support/basics.ts";
import { runDriver } from "../support/link.ts";
import { HOUR, MINUTE, manualClock, openSkills } from "./harness.ts";

test("a timer is paused, resumed, extended, and rings once", async () => {
  await using pika = await openSkills();
  expect(await pika.say("start_timer", { seconds: 600, name: "pasta" })).toBe("Pasta timer set for 10 minutes.");
  expect(pika.status.timers).toMatchObject([{ name: "pasta", secondsLeft: 600 }]);
  await pika.after(MINUTE);
  expect(await pika.say("pause_timer")).toBe("Paused the pasta timer.");
  expect(await pika.after(HOUR)).toEqual([]);
  expect(await pika.say("extend_timer", { seconds: 90 })).toBe("Added 1 minute and 30 seconds to the pasta timer.");
  expect(await pika.say("timer_status")).toBe("The pasta timer is paused with 10 minutes and 30 seconds left.");
  expect(await pika.say("resume_timer")).toBe("Resumed the pasta timer.");
  expect(await pika.say("extend_timer", { seconds: -30 })).toBe("Took 30 seconds off the pasta timer.");
  expect(await pika.after(10 * MINUTE - 1)).toEqual([]);
  expect(await pika.after(1)).toEqual(["Pasta timer"]);
  expect(await pika.after(1)).toEqual([]);
  expect(await pika.say("pause_timer")).toBe("There is no timer.");
});

test("of several timers, the one named is meant, and otherwise Pika asks", async () => {
  await using pika = await openSkills();
  await pika.say("start_timer", { seconds: 300 });
  await pika.say("start_timer", { seconds: 180, name: "tea" });
  await pika.say("start_timer", { seconds: 60, name: "egg" });
  expect(await pika.outcome("cancel_timer")).toMatchObject({
    reply: "Which one: the 5 minute timer, the tea timer or the egg timer?",
    clarify: { missing: "target", actions: [{ intent: "cancel_timer" }] },
  });
  expect(await pika.say("cancel_timer", { name: "rice" })).toBe("There is no rice timer.");
  expect(await pika.say("cancel_timer", { seconds: 300 })).toBe("Cancelled the 5 minute timer.");
  expect(await pika.say("cancel_timer", { all: true })).toBe("Cancelled the tea timer and the egg timer.");
  expect(await pika.after(HOUR)).toEqual([]);
});

test("cancelling one of two like timers tells of the other, and so does looking for an alarm", async () => {
  await using pika = await openSkills();
  for (const seconds of [180, 240]) await pika.say("start_timer", { seconds, name: "tea" });
  expect(await pika.say("cancel_timer")).toBe("Cancelled the tea timer. An earlier one like it is still set.");
  expect(await pika.say("cancel_alarm")).toBe("There is no alarm, but the tea timer will ring.");
  expect(await pika.after(3 * MINUTE)).toEqual(["Tea timer"]);
});

test('"stop the timer", said to a ringing one, leaves the others running', async () => {
  await using pika = await openSkills();
  await pika.say("start_timer", { seconds: 300 });
  pika.status.justSilenced = true;
  expect(await pika.say("cancel_timer")).toBe("Stopped.");
  expect(await pika.after(5 * MINUTE)).toEqual(["5 minute timer"]);
});

test("lengths and counts past the limits are refused, and change nothing", async () => {
  await using pika = await openSkills();
  expect(await pika.outcome("start_timer", { seconds: 0 })).toMatchObject({ ok: false });
  expect(await pika.say("start_timer", { seconds: 1e9 })).toContain("30 days");
  await pika.say("start_timer", { seconds: 60 });
  expect(await pika.say("extend_timer", { seconds: -120 })).toBe("The 1 minute timer has only 1 minute left.");
  for (let count = 1; count < 50; count++) await pika.say("start_timer", { seconds: 60 });
  expect(await pika.say("start_timer", { seconds: 60 })).toContain("50 timers at most");
  expect(await pika.after(MINUTE)).toHaveLength(50);
});

async function restartedAt(time, clockWasSet = false) {
  await using before = await openSkills({ clock: manualClock("2027-01-04T15:00", clockWasSet) });
  await before.say("start_timer", { seconds: 3600 });
  return await openSkills({ folder: before.folder, clock: manualClock(time) });
}

test("a 1 h timer has 50 minutes left after a restart 10 minutes later", async () => {
  await using pika = await restartedAt("2027-01-04T15:10");
  expect(await pika.say("timer_status")).toBe("The 1 hour timer has 50 minutes left.");
});

test("a Pi that boots with a stale clock takes the power cut off once it learns the time", async () => {
  await using pika = await restartedAt("2027-01-04T15:02", true);
  await pika.after(0);
  pika.clock.jump(8 * MINUTE);
  expect(await pika.say("timer_status")).toBe("The 1 hour timer has 50 minutes left.");
});

test("a clock that starts years behind does not stretch a timer, and setting it does not end it", async () => {
  await using pika = await restartedAt("2020-01-01T00:00", true);
  expect([await pika.after(0), await pika.after(10 * MINUTE)]).toEqual([[], []]);
  pika.clock.jump(7 * 365 * 24 * HOUR);
  expect(await pika.after(0)).toEqual([]);
  expect(await pika.say("timer_status")).toContain("has 50 minutes left");
});

test("a timer that ended just now rings after a restart; one that ended long ago is only told of", async () => {
  await using soon = await restartedAt("2027-01-04T16:05");
  expect(await soon.after(0)).toEqual(["1 hour timer"]);
  await using late = await restartedAt("2027-01-05T03:00");
  expect(await late.after(0)).toEqual(["Your 1 hour timer ended while I was off."]);
});

test.each([3 * HOUR, -3 * HOUR, 400 * 24 * HOUR])(
  "a timer keeps its length when the clock jumps by %d ms",
  async (ms) => {
    await using pika = await openSkills();
    await pika.say("start_timer", { seconds: 600 });
    pika.clock.jump(ms);
    expect(await pika.after(4 * MINUTE)).toEqual([]);
    await using restarted = await openSkills({ folder: pika.folder, clock: pika.clock });
    expect(await restarted.say("timer_status")).toBe("The 10 minute timer has 6 minutes left.");
  },
);

test.each(["", '{"version": 1, "timers": [', "\0\0\0\0"])(
  "with %j in the saved file, the last good copy counts",
  async (rest) => {
    await using pika = await openSkills();
    await pika.say("start_timer", { seconds: 600 });
    writeFileSync(join(pika.folder, "agenda.json"), rest);
    await using restarted = await openSkills({ folder: pika.folder });
    expect(await restarted.say("timer_status")).toBe("The 10 minute timer has 10 minutes left.");
  },
);

test("a file of a newer format is left as it is", async () => {
  await using pika = await openSkills();
  const file = join(pika.folder, "agenda.json");
  writeFileSync(file, '{"version": 2}');
  expect(await pika.say("start_timer", { seconds: 60 })).toContain("newer Pika");
  expect(await Bun.file(file).text()).toBe('{"version": 2}');
});

test("format 1 opens whole", async () => {
  await using pika = await openSkills();
  await Bun.write(join(pika.folder, "agenda.json"), Bun.file(join(import.meta.dir, "agenda-format-1.json")));
  expect(await pika.say("timer_status")).toBe(
    "The tea timer is paused with 2 minutes left. The timer to turn off Lamp has 10 minutes left.",
  );
  expect(await pika.say("alarm_status")).toBe("You have 2 alarms: 6:30 AM on weekdays and 9:00 AM on Saturday.");
});

test("Pikas that share a folder lose none of each other's timers", async () => {
  await using one = await openSkills();
  await using other = await openSkills({ folder: one.folder });
  await Promise.all([one, other, one, other, one, other].map((pika) => pika.say("start_timer", { seconds: 60 })));
  expect(await one.after(MINUTE)).toHaveLength(6);
  expect(await other.after(MINUTE)).toEqual([]);
});

test("on the real clock, the driver counts down and rings", async () => {
  await using pika = await openSkills({ clock: systemClock });
  const driver = runDriver(agendaDriver(pika.agenda, systemClock, settingsFrom));
  await pika.say("start_timer", { seconds: 1, name: "tea" });
  await eventually(() => driver.events.some(({ label }) => label === "Tea timer"));
  await driver.stop();
  expect((await pika.agenda.read()).timers).toEqual([]);
});
