import { afterAll, expect, test } from "bun:test";
import { eventually, lacks } from "../support/basics.ts";
import { HOME, launchChromium, openPage, startConsole } from "./support.ts";

const at = await startConsole({ toml: `${HOME}\n[[devices]]\nname = "Pump"\nkind = "switch"\nprotect = true` });
afterAll(() => at.app.stop());
const tell = (text) => at.api("POST", "/api/tell", { text });
const entries = async () => (await at.api("GET", "/api/schedule")).json.entries;

test("a reminder that nobody acknowledged is said again after the next press, and switches nothing", async () => {
  const said = (start) => eventually(() => at.app.status().reply?.text.startsWith(start), 30_000);
  await tell("remind me in 1 second to turn on the desk lamp");
  await said("Reminder: turn on the desk lamp.");
  await eventually(() => at.app.status().banners.reminder);
  await tell("what time is it");
  await said("You had a reminder: turn on the desk lamp.");
  expect(at.app.home().peek("Desk Lamp").on).toBe(false);
  expect((await at.app.agenda.read()).unheard).toEqual([]);
});

test("a command is checked before it is scheduled, and a protected device needs a yes", async () => {
  const add = (text, more) =>
    at.api("POST", "/api/schedule", { kind: "command", text, when: { in_seconds: 900 }, ...more });
  expect((await add("what time is it")).code).toBe("not_a_command");
  expect((await add("turn off the pump", { when: { time: "25:00" } })).code).toBe("bad_request");
  expect([(await add("turn off the pump")).json.asks, await entries()]).toEqual([true, []]);
  await add("turn off the pump", { confirmed: true });
  const [{ id, title }] = await entries();
  expect(title).toBe("turn off Pump");
  await at.api("DELETE", `/api/schedule/${id}`);
  expect((await at.api("DELETE", `/api/schedule/${id}`)).status).toBe(404);
});

test.skipIf(lacks("chromium"))("on a phone, an alarm is made, edited, skipped, deleted and brought back", async () => {
  await using browser = await launchChromium();
  const { page, errors } = await openPage(browser, `${at.url}/#schedule`, { viewport: { width: 390, height: 800 } });
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const alarms = async () => (await at.api("GET", "/api/state")).json.alarms;
  await press("New alarm");
  await page.getByLabel("Name, if any").fill("<b>Gym</b>");
  await page.getByLabel("Time", { exact: true }).fill("06:15");
  await page.getByLabel("Repeat").selectOption("days");
  for (const day of ["sat", "sun"]) await page.getByRole("checkbox", { name: day }).uncheck();
  await press("Save");
  await page.locator(".entry", { hasText: "<b>Gym</b>" }).getByText("at 6:15 AM on weekdays").waitFor();
  await press("Edit");
  await page.getByLabel("Time", { exact: true }).fill("06:45");
  await press("Save");
  await page.locator(".entry", { hasText: "6:45 AM on weekdays" }).waitFor();
  const [{ next }] = await alarms();
  await press("Skip next");
  await page.getByText("It still repeats").waitFor();
  expect((await alarms())[0].next > next).toBe(true);
  await press("Delete");
  await page.getByText("Nothing is scheduled.").waitFor();
  await press("Undo");
  await page.locator(".entry").waitFor();
  expect(await alarms()).toMatchObject([{ time: "06:45", name: "<b>Gym</b>" }]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  expect(errors).toEqual([]);
});
