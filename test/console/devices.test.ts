import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { eventually, lacks } from "../support/basics.ts";
import { HOME, launchChromium, openPage, startConsole, type TestConsole } from "./support.ts";

const device = (name, ...keys) => `[[devices]]\nname = "${name}"\n${keys.join("\n")}\n`;
const toml = [
  HOME,
  device("Desk Lamp", 'room = "Attic"'),
  device("Fridge", 'kind = "switch"', "protect = true", "state = { on = true }"),
  device("Iron", 'kind = "switch"', "confirm = true"),
  device("Gate", 'kind = "lock"'),
  device("Hatch", 'kind = "sensor"', 'class = "door"', "state = { on = true }"),
].join("\n");

let at: TestConsole;
beforeAll(async () => {
  at = await startConsole({ toml });
});
afterAll(() => at.app.stop());

const tried = async (body) => (await at.api("POST", "/api/try/device", body)).json;
const stateOf = (name) => at.app.home().peek(name);

test("the API shows any kind's state and capabilities", async () => {
  const { devices } = (await at.api("GET", "/api/state")).json;
  const gate = devices.find(({ name }) => name === "Gate");
  expect(gate).toMatchObject({ kind: "lock", capabilities: ["lock"], confirm: true, state: { locked: true } });
});

test("a trial switches the twin in the form's room", async () => {
  expect((await tried({ name: "Desk Lamp", room: "Attic" })).message).toBe("Turned on Attic Desk Lamp.");
  expect(stateOf("Office Desk Lamp").on).toBe(false);
});

test("a trial waits for a yes where one is needed, and only reads a lock", async () => {
  for (const name of ["Fridge", "Iron"]) expect(await tried({ name })).toMatchObject({ ok: false, asks: true });
  expect((await tried({ name: "Gate", yes: true })).message).toBe("Gate: locked.");
  expect(["Fridge", "Iron", "Gate"].map(stateOf)).toEqual([{ on: true }, { on: false }, { locked: true }]);
  await tried({ name: "Iron", yes: true });
  expect(stateOf("Iron").on).toBe(true);
});

describe.skipIf(lacks("chromium"))("in Chromium, at a phone's width", () => {
  test("every kind shows, a protected device asks, and a group is added", async () => {
    await using browser = await launchChromium();
    const { page, errors } = await openPage(browser, at.url, { viewport: { width: 390, height: 800 } });
    const row = (name) => page.locator(".device", { hasText: name });
    expect(await row("Hatch").innerText()).toContain("open");
    expect(await row("Gate").getByRole("switch").count()).toBe(0);
    const questions = [];
    page.on("dialog", (dialog) => (questions.push(dialog.message()) > 2 ? dialog.accept() : dialog.dismiss()));
    await row("Fridge").getByRole("switch").click();

    await page.getByRole("link", { name: "Set-up" }).click();
    await page.getByRole("button", { name: "Fridge" }).click();
    await page.getByRole("button", { name: "Try it" }).click();
    await eventually(() => questions.length === 2);
    await page.locator('form[aria-busy="false"]').waitFor();
    expect(stateOf("Fridge").on).toBe(true);
    await page.getByRole("button", { name: "Try it" }).click();
    await page.getByText("Turned off Fridge.").waitFor();
    expect(questions).toEqual(Array(3).fill("Fridge is protected. Turn off Fridge?"));

    await page.getByRole("link", { name: "Groups" }).click();
    await page.getByRole("button", { name: "Add a group" }).click();
    await page.getByLabel("Name", { exact: true }).fill("Work");
    await page.locator("textarea").fill("Iron\nAttic Desk Lamp");
    await page.getByRole("button", { name: "Save", exact: true }).click();
    await page.getByText("Saved, and in use.").waitFor();
    const members = at.app
      .home()
      .devices()
      .filter(({ groups }) => groups.includes("Work"));
    expect(members.map(({ name }) => name)).toEqual(["Attic Desk Lamp", "Iron"]);
    expect(errors).toEqual([]);
  });
});
