import { expect, test } from "bun:test";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { WEEKDAYS } from "../../machines/decision.ts";
import { releasedSchema } from "../../src/agenda/entries.ts";
import { sunMoment } from "../../src/agenda/sun.ts";
import { openVolume } from "../../src/audio/saved-volume.ts";
import { savedFile } from "../../src/base/saved-file.ts";
import { eventually, scratchFolder } from "../support/basics.ts";
import { runDriver } from "../support/link.ts";
import { HOUR, MINUTE, manualClock, openSkills } from "./harness.ts";

const YEAR = 365 * 24 * HOUR;

function heater() {
  const plug = { isUp: false, calls: 0 };
  const server = Bun.serve({
    port: 0,
    hostname: "127.0.0.1",
    fetch: () => new Response("", { status: plug.isUp && ++plug.calls ? 200 : 503 }),
  });
  const toml = `[[devices]]\nname = "Heater"\nkind = "switch"\nvia = "http"\non_url = "${server.url}"\noff_url = "${server.url}"`;
  return Object.assign(plug, { toml, [Symbol.dispose]: () => server.stop(true) });
}

test("a switch-off that a power cut covered is tried until the device answers, through a restart too", async () => {
  using plug = heater();
  await using before = await openSkills({ toml: plug.toml });
  await before.say("turn_off", { delay_seconds: 600 }, ["Heater"]);
  const again = { toml: plug.toml, folder: before.folder, clock: manualClock("2027-01-04T17:00") };
  await using booted = await openSkills(again);
  expect(await booted.runAfter(0)).toMatchObject([{ ok: false, reply: expect.stringContaining("keep trying") }]);
  await using pika = await openSkills(again);
  expect(await pika.runAfter(10_000)).toMatchObject([{ ok: true }]);
  plug.isUp = true;
  await pika.runAfter(10_000);
  expect([await pika.runAfter(HOUR), plug.calls]).toEqual([[], 1]);
});

test("after 15 minutes of trying, Pika rings and says so; a toggle is never tried again", async () => {
  using plug = heater();
  await using pika = await openSkills({ toml: plug.toml });
  await pika.say("toggle", { delay_seconds: 1 }, ["Heater"]);
  await pika.runAfter(1000);
  expect(await pika.say("schedule_status")).toBe("Nothing is scheduled.");
  await pika.say("turn_off", { delay_seconds: 5 }, ["Heater"]);
  for (let step = 0; step < 180; step++) await pika.runAfter(5000);
  expect(pika.status.label).toBeUndefined();
  expect(await pika.runAfter(5000)).toMatchObject([{ ok: false, reply: "I couldn't turn off Heater." }]);
  expect(pika.status.label).toBe("I couldn't turn off Heater.");
});

const mount = (...words) => Bun.which("mount") && Bun.spawnSync(["mount", ...words]).success;
const disk = scratchFolder();
const canMount = mount("-t", "tmpfs", "pika", disk) && Bun.spawnSync(["umount", disk]).success;
const toml = '[[devices]]\nname = "Lamp"';

test.skipIf(!canMount).each(["full", "read-only"])(
  "on a %s disk, a command runs once, even after a restart",
  async (fault) => {
    mount("-t", "tmpfs", "-o", "size=256k", "pika", disk);
    try {
      await using pika = await openSkills({ toml, folder: disk });
      await pika.say("toggle", { delay_seconds: 60 }, ["Lamp"]);
      await pika.say("toggle", { scheduled_for: "time=15:01 days=mon" }, ["Lamp"]);
      if (fault === "full") expect(() => writeFileSync(join(disk, "filler"), Buffer.alloc(300_000))).toThrow("ENOSPC");
      else expect(mount("-o", "remount,ro", disk)).toBe(true);
      expect(await pika.after(MINUTE)).toHaveLength(2);
      await using restarted = await openSkills({ toml, folder: disk, clock: pika.clock });
      expect(await restarted.after(1000)).toEqual([]);
      mount("-o", "remount,rw", disk);
      rmSync(join(disk, "filler"), { force: true });
      await using mended = await openSkills({ toml, folder: disk, clock: pika.clock });
      expect([await mended.after(1000), await mended.after(7 * 24 * HOUR)]).toMatchObject([
        [],
        [[{ intent: "toggle" }]],
      ]);
    } finally {
      Bun.spawnSync(["umount", disk]);
    }
  },
);

test.each([
  [true, 1000],
  [true, HOUR],
  [false, 1000],
])("after a clock (set: %p) was a year ahead for %d ms, the daily alarm rings next morning", async (isSet, ms) => {
  await using pika = await openSkills({ clock: manualClock("2027-01-04T15:00", isSet) });
  await pika.say("set_alarm", { time: "07:00", days: [...WEEKDAYS] });
  pika.clock.jump(YEAR, isSet);
  await pika.after(0);
  await pika.after(ms);
  pika.clock.jump(-YEAR, isSet);
  expect([await pika.after(0), await pika.after(16 * HOUR - ms)]).toEqual([[], ["7:00 AM alarm"]]);
});

test("a moment's leap of the clock uses up no reminder", async () => {
  await using pika = await openSkills({ clock: manualClock("2027-01-04T15:00", true) });
  await pika.say("set_reminder", { time: "16:00", text: "tea" });
  pika.clock.jump(YEAR);
  expect(await pika.after(1000)).toEqual([]);
  pika.clock.jump(-YEAR);
  expect([await pika.after(0), await pika.after(HOUR)]).toEqual([[], ["Reminder: tea."]]);
});

test.each(["agenda.json", "schedule.json"])("a good copy mends %s, and the loss of both is told once", async (name) => {
  await using first = await openSkills();
  await first.say("set_alarm", { time: "07:00", name: "gym" });
  const { folder } = first;
  const [main, spare] = [join(folder, name), join(folder, `${name}.bak`)];
  for (const copy of [main, spare]) {
    writeFileSync(copy, "{broken");
    await using pika = await openSkills({ folder });
    expect(await pika.after(0)).toEqual([]);
    expect(JSON.parse(readFileSync(copy, "utf8")).version).toBe(1);
    expect(await pika.say("alarm_status")).toContain("gym");
  }
  for (const copy of [main, spare]) writeFileSync(copy, "lost");
  // A command that runs once saves over them, and can't tell anyone.
  await using once = await openSkills({ folder });
  await once.say("start_timer", { seconds: 60 });
  await using pika = await openSkills({ folder });
  expect([await pika.after(0), await pika.after(0)]).toEqual([[expect.stringContaining("damaged")], []]);
  expect([main, spare].map((copy) => readFileSync(`${copy}.damaged`, "utf8"))).toEqual(["lost", "lost"]);
});

test("any other saved file is mended as it is read", async () => {
  const path = join(scratchFolder(), "one.json");
  const file = savedFile(path, 1, z.object({ count: z.number() }));
  await file.write({ count: 3 });
  writeFileSync(path, "");
  expect(await file.read()).toEqual({ count: 3 });
  expect(readFileSync(path, "utf8")).toBe(readFileSync(`${path}.bak`, "utf8"));
});

test("a change to both files that only one takes changes neither", async () => {
  await using pika = await openSkills();
  await pika.say("set_reminder", { time: "16:00", text: "tea" });
  mkdirSync(join(pika.folder, "agenda.json"));
  expect(await pika.outcome("set_alarm", { time: "07:00", name: "gym" })).toMatchObject({ ok: false });
  expect(await pika.say("schedule_status")).toBe("Scheduled: a reminder at 4:00 PM today, tea.");
});

test("agenda.json holds only what the first release knows, and the rest outlasts a restart", async () => {
  await using before = await openSkills({ toml });
  await before.say("set_alarm", { time: "07:00", days: ["tue"], name: "gym" });
  await before.say("cancel_alarm", { once: true });
  await before.say("set_alarm", { time: "08:00", every_days: 2 });
  await before.say("set_reminder", { in_seconds: 60, text: "tea" });
  await before.say("turn_on", { scheduled_for: "time=18:00" }, ["Lamp"]);
  const { version: _, ...stored } = JSON.parse(readFileSync(join(before.folder, "agenda.json"), "utf8"));
  expect(releasedSchema.parse(stored)).toEqual(stored);
  expect(stored).toMatchObject({ timers: [], alarms: [{ time: "07:00" }] });
  await using pika = await openSkills({ toml, folder: before.folder });
  expect(await pika.say("schedule_status")).toBe(await before.say("schedule_status"));
  expect(existsSync(join(pika.folder, "schedule.json.bak"))).toBe(true);
});

test("past its limit a reminder is refused, and sunset needs a place", async () => {
  await using pika = await openSkills();
  const one = (count) => ({ time: "16:00", date: "2027-01-04", text: `${count}`, after: 0, clockWasSet: true });
  await pika.agenda.change(({ bookings }) => bookings.push(...Array.from({ length: 100 }, (_, at) => one(at))));
  expect(await pika.say("set_reminder", { time: "17:00", text: "more" })).toContain("100 reminders at most");
  expect(await pika.say("set_alarm", { sun: "sunset" })).toContain("latitude and longitude");
});

test("a volume that another command saves reaches the running Pika", async () => {
  const folder = scratchFolder();
  const driver = runDriver((await openVolume(folder)).follow);
  await (await openVolume(folder)).save({ volume: 30, muted: false });
  await eventually(() => driver.events.length > 0);
  await driver.stop();
  expect(driver.events).toEqual([{ type: "volume.changed", volume: 30, muted: false }]);
});

// The expected moments are those of the Python library astral.
test.each([
  ["sunrise", 51.5, -0.13, "2027-06-21T12:00:00+01:00", "2027-06-21T04:43:28+01:00"],
  ["sunset", 52.52, 13.4, "2027-01-04T12:00:00+01:00", "2027-01-04T16:05:41+01:00"],
  ["sunset", -36.85, 174.76, "2027-03-20T12:00:00+13:00", "2027-03-20T19:33:09+13:00"],
  ["sunrise", 21.3, -157.86, "2027-10-01T12:00:00-10:00", "2027-10-01T06:22:51-10:00"],
])("%s at %d, %d", (event, latitude, longitude, noon, expected) => {
  const moment = sunMoment(event, Date.parse(noon), { latitude, longitude });
  expect(Math.abs(moment - Date.parse(expected))).toBeLessThan(2 * MINUTE);
});

test("in the polar night, a daily sunrise waits for the first one", async () => {
  await using pika = await openSkills({ toml: "latitude = 69.65\nlongitude = 18.96" });
  await pika.say("set_alarm", { sun: "sunrise", days: [...WEEKDAYS] });
  expect(new Date(pika.status.nextAlarm.at).toISOString()).toMatch(/^2027-01-1[56]/);
});
