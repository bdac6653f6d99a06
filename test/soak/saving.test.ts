import { expect, test } from "bun:test";
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { systemClock } from "../../src/base/clock.ts";
import { MINUTE, openSkills } from "../skills/harness.ts";
import { scratchFolder } from "../support/basics.ts";

/** After each kill, all that the script has confirmed must be among the names that `savedIn` finds in the file. */
async function killWhileSaving(script, kills, file, savedIn) {
  const folder = scratchFolder();
  const confirmed = [];
  for (const microseconds of fc.sample(fc.nat(6000), { seed: 9, numRuns: kills, unbiased: true })) {
    const saver = Bun.spawn([process.execPath, join(import.meta.dir, script), folder]);
    let printed = "";
    for await (const chunk of saver.stdout) {
      if (!printed) Bun.sleepSync(microseconds / 1000);
      saver.kill("SIGKILL");
      printed += Buffer.from(chunk);
    }
    confirmed.push(...printed.split("\n").slice(0, -1));
    const saved = new Set(savedIn(await Bun.file(join(folder, file)).json()));
    expect(confirmed.filter((name) => !saved.has(name))).toEqual([]);
  }
  expect(confirmed.length).toBeGreaterThanOrEqual(kills);
  return folder;
}

test("killed 200 times while it saves, Pika loses nothing that it confirmed, and leaves no litter", async () => {
  const folder = await killWhileSaving("saver.ts", 200, "agenda.json", ({ timers }) => timers.map(({ name }) => name));
  await using pika = await openSkills({ folder, clock: systemClock });
  await pika.say("cancel_timer", { all: true });
  expect(readdirSync(folder).sort()).toEqual(["agenda.json", "agenda.json.bak", "agenda.json.lock"]);
});

test("killed 40 times while it saves a list, Pika loses no item that it confirmed", async () => {
  await killWhileSaving("list-saver.ts", 40, "lists.json", ({ lists }) => lists[0].items);
});

const disk = scratchFolder();
const mount = () =>
  Bun.which("mount") && Bun.spawnSync(["mount", "-t", "tmpfs", "-o", "size=256k", "pika", disk]).success;
const canMount = mount() && Bun.spawnSync(["umount", disk]).success;
if (!canMount) console.warn("Skipping the test that fills a disk, which mounts one: sudo npm test -- test/soak/");

test.skipIf(!canMount)("on a full disk, Pika confirms nothing new, keeps what it had, and still rings", async () => {
  expect(mount()).toBe(true);
  try {
    await using pika = await openSkills({ folder: disk });
    await pika.say("start_timer", { seconds: 60, name: "egg" });
    await pika.say("set_alarm", { time: "20:00" });
    await pika.say("list_add", { items: ["tea"] });
    expect(() => writeFileSync(join(disk, "filler"), Buffer.alloc(300_000))).toThrow("ENOSPC");

    const refusal = { ok: false, reply: "I couldn't save that: the disk is full." };
    expect(await pika.outcome("start_timer", { seconds: 30 })).toEqual(refusal);
    expect(await pika.outcome("list_add", { items: ["jam"] })).toEqual(refusal);
    expect(await pika.outcome("list_remove", { items: ["tea"] })).toEqual(refusal);
    expect(await pika.say("list_read")).toEndWith(": tea.");
    expect(await pika.outcome("cancel_alarm")).toEqual(refusal);
    expect([await pika.after(MINUTE), await pika.after(MINUTE)]).toEqual([["Egg timer"], []]);
    await using restarted = await openSkills({ folder: disk });
    expect(await restarted.say("alarm_status")).toBe("Your alarm is set for 8:00 PM today.");

    rmSync(join(disk, "filler"));
    expect(await pika.outcome("start_timer", { seconds: 30 })).toMatchObject({ ok: true });
  } finally {
    Bun.spawnSync(["umount", disk]);
  }
});
