import { expect, test } from "bun:test";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { spokenKey } from "../../../src/home/names.ts";
import { createHome } from "../../../src/integrations/home.ts";
import { nameApart } from "../../../src/integrations/home-assistant/entities.ts";
import { checkSettings } from "../../../src/settings/problems.ts";
import { settingsSchema } from "../../../src/settings/schema.ts";
import { eventually } from "../../support/basics.ts";
import { fakeHomeAssistant, light } from "../../support/fake-home-assistant.ts";
import { failure, newPaths, ON, openHome } from "../support.ts";

const namesIn = (home) => home.devices().map(({ name }) => name);

test("takes null aliases and child devices, and does without floors or Assist", async () => {
  using server = fakeHomeAssistant({
    get_states: [light("desk", "Desk"), light("bare_bulb"), { entity_id: "lock.door" }, null],
    "config/entity_registry/get_entries": { "light.desk": { aliases: [null, "study light"], device_id: "child" } },
    "config/device_registry/list": [
      { id: "child", parent_device_id: "parent" },
      { id: "parent", area_id: "study" },
    ],
    "config/area_registry/list": [{ area_id: "study", name: "Study" }],
  });
  await using home = await openHome(server.settings);
  await eventually(() => home.devices().length > 0);
  expect(home.devices()).toMatchObject([
    { name: "bare bulb", room: undefined },
    { name: "Desk", aliases: ["study light"], room: "Study", floor: undefined },
  ]);
});

test("keeps the last import while Home Assistant is still starting, then follows it", async () => {
  const results = { get_states: [light("a", "A"), light("b", "B")] };
  using server = fakeHomeAssistant(results);
  const paths = newPaths();
  await using first = await openHome(server.settings, { paths });
  await eventually(() => first.devices().length > 0);
  await first.stop();

  Object.assign(results, { get_states: [light("a", "A")], get_config: { state: "STARTING" } });
  await using home = await openHome(server.settings, { paths });
  await home.read("A");
  expect(namesIn(home)).toEqual(["A", "B"]);
  results.get_config.state = "RUNNING";
  server.raise("state_changed", { entity_id: "light.c", new_state: light("c", "C") });
  await eventually(() => namesIn(home).join() === "A,C");
});

test("recalls names with no network, only for the same server, and survives their loss", async () => {
  using server = fakeHomeAssistant({ get_states: [light("a", "A")] });
  const paths = newPaths();
  const file = join(paths.home, "home-assistant.json");
  writeFileSync(file, "");
  await using first = await openHome(server.settings, { paths });
  await eventually(() => existsSync(`${file}.bak`));
  await first.stop();
  const recalled = async (url) => {
    const home = createHome({ settings: settingsSchema.parse({ home_assistant: { url, token: "token" } }), paths });
    await home.recall();
    return namesIn(home);
  };
  expect(await recalled(server.settings.home_assistant.url)).toEqual(["A"]);
  expect(await recalled("http://127.0.0.1:1")).toEqual([]);
});

test("imported devices join rooms and groups, and are saved in the released form", async () => {
  using server = fakeHomeAssistant({
    get_states: [light("a", "Sconce"), light("b", "Heater")],
    "config/entity_registry/get_entries": { "light.a": { area_id: "snug" }, "light.b": { area_id: "snug" } },
    "config/area_registry/list": [{ area_id: "snug", name: "Snug" }],
  });
  const rooms = [{ name: "Den", aliases: ["snug"], floor: "Cellar" }];
  const devices = ["Den", "Hall"].map((room) => ({ name: "Heater", room }));
  const written = { ...server.settings, rooms, devices, groups: [{ name: "Cosy", devices: ["Den Sconce"] }] };
  expect(checkSettings(written).problems).toBeUndefined();
  const paths = newPaths();
  await using home = await openHome(written, { paths });
  await eventually(() => existsSync(join(paths.home, "home-assistant.json")));
  expect(home.devices()).toMatchObject([
    { name: "Den Heater" },
    { name: "Hall Heater" },
    { name: "Sconce", room: "Den", floor: "Cellar", groups: ["Cosy"], capabilities: ["on_off"] },
  ]);
  expect(readFileSync(join(paths.home, "home-assistant.json"), "utf8")).not.toMatch(/capabilities|groups|Cellar/);
});

test("passes on an integration's error", async () => {
  const call_service = { error: { code: "home_assistant_error", message: "Bridge is rebooting" } };
  using server = fakeHomeAssistant({ get_states: [light("a", "A")], call_service });
  await using home = await openHome(server.settings);
  await eventually(() => home.devices().length > 0);
  const error = await failure(home.set("A", ON));
  expect([error.message, error.hint]).toEqual(["A refused that.", expect.stringContaining("Bridge is rebooting")]);
});

test("entities that share a name are told apart by room, and a device in the settings hides its twin", () => {
  const entity = (name, room) => ({ name, room, aliases: [] });
  const entities = [entity("Ceiling", "Hall"), entity("Ceiling", "Kitchen"), entity("Lamp", "Den"), entity("Fan")];
  expect(nameApart(entities, [entity("lamp", "Hall"), entity("Fan", "Den")])).toEqual([
    { name: "Hall Ceiling", room: "Hall", aliases: ["Ceiling"] },
    { name: "Kitchen Ceiling", room: "Kitchen", aliases: ["Ceiling"] },
    { name: "Den Lamp", room: "Den", aliases: ["Lamp"] },
  ]);

  const name = fc.constantFrom("Lamp", "lamp", "Lamp 1", "Lamp 2", "Hall Lamp", "Hall Lamp 2", "Hall");
  const any = fc.record({ name, room: fc.constantFrom("Hall", "Den", undefined), aliases: fc.constant([]) });
  const allDiffer = fc.property(fc.array(any), any, (imported, own) => {
    const keys = [own, ...nameApart(imported, [own])].map((device) => spokenKey(device.name));
    expect(new Set(keys).size).toBe(keys.length);
  });
  fc.assert(allDiffer, { seed: 1, numRuns: 500 });
});
