import { expect, test } from "bun:test";
import { eventually, lacks } from "../support/basics.ts";
import { launchChromium, openPage, startConsole } from "./support.ts";

const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };

test.skipIf(lacks("chromium"))("on a phone, a list is ticked off out of reach, and Pika catches up", async () => {
  await using at = await startConsole();
  const shopping = async () => (await at.api("GET", "/api/state")).json.lists[0].items;
  await at.api("POST", "/api/tell", { text: "add leeks, oat milk and tea to the shopping list" });
  expect((await at.api("POST", "/api/lists", { change: "add", list: "Nowhere", items: ["tea"] })).status).toBe(422);

  await using browser = await launchChromium();
  const { page, errors } = await openPage(browser, `${at.url}/#lists`, PHONE);
  await page.getByLabel("Add an item").fill("<b>salt</b> and pepper");
  await page.keyboard.press("Enter");
  await eventually(async () => (await shopping()).length === 4);

  await page.route("**/api/lists", (route) => route.abort());
  for (const item of ["leeks", "tea", "tea", "oat milk"]) await page.getByLabel(item, { exact: true }).tap();
  await page.getByText("Pika is out of reach").waitFor();
  expect(await page.getByRole("checkbox", { checked: true }).count()).toBe(2);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  await page.unroute("**/api/lists");
  await page.reload();
  await eventually(async () => `${await shopping()}` === "<b>salt</b> and pepper,tea");

  await page.getByLabel("Name of a new list").fill("Camping");
  await page.keyboard.press("Enter");
  await page.getByRole("link", { name: "Camping" }).tap();
  page.once("dialog", (dialog) => dialog.accept());
  await page.getByRole("button", { name: "Delete list" }).tap();
  await page.getByRole("link", { name: "Camping" }).waitFor({ state: "detached" });
  expect(errors).toEqual([]);
});
