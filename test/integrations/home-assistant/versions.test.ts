import { expect, test } from "bun:test";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { spokenKey } from "../../../src/home/names.ts";
import { createHome } from "../../../src/integrations/home.ts";
import { admit } from "../../../src/integrations/imported.ts";
import { checkSettings } from "../../../src/settings/problems.ts";
import { settingsSchema } from "../../../src/settings/schema.ts";
import { eventually } from "../../support/basics.ts";
import { fakeHomeAssistant, light } from "../../support/fake-home-assistant.ts";
import { complaint, failure, newPaths, ON, openHome } from "../support.ts";

const namesIn = (home) => home.devices().map(({ name }) => name);

test("takes null aliases and child devices, and does without floors or Assist", async () => {
  using server = fakeHomeAssistant({
    get_states: [light("desk", "Desk"), light("bare_bulb"), { entity_id: "camera.door" }, null],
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

const shown = (entity_id, state, attributes) => ({ entity_id, state, attributes });

test("further kinds are saved apart from the released file, and a garage still asks during an outage", async () => {
  const garage = shown("cover.garage", "closed", { device_class: "garage" });
  using server = fakeHomeAssistant({ get_states: [garage, light("a", "A"), shown("input_boolean.away", "on")] });
  const paths = newPaths();
  await using first = await openHome(server.settings, { paths });
  await eventually(() => existsSync(join(paths.home, "home-assistant.json")));
  await first.stop();
  const { entities } = JSON.parse(readFileSync(join(paths.home, "home-assistant.json"), "utf8"));
  expect(entities.map(({ id }) => id)).toEqual(["light.a"]);
  const home = createHome({ settings: settingsSchema.parse(server.settings), paths });
  await home.recall();
  expect(home.devices()).toMatchObject([{ name: "A" }, { name: "garage", confirm: true }, { name: "away" }]);
});

test("a player searches, and plays the first result that can be played", async () => {
  const [id, attributes, calls] = ["media_player.den", { supported_features: 4_194_304 + 512 }, []];
  const result = [
    { media_content_id: "folder", media_content_type: "directory", can_play: false },
    { media_content_id: "library://album/7", media_content_type: "album", can_play: true },
  ];
  using server = fakeHomeAssistant({
    get_states: [shown(id, "idle", attributes)],
    call_service({ service, service_data: data, return_response }) {
      calls.push([service, data, return_response]);
      if (service === "search_media")
        return { response: { [id]: { result: data.search_query === "polka" ? [] : result } } };
      server.raise("state_changed", {
        entity_id: id,
        new_state: shown(id, "playing", { ...attributes, media_title: "So What" }),
      });
      return {};
    },
  });
  await using home = await openHome(server.settings);
  await eventually(() => home.devices().length > 0);
  expect(await complaint(home.set("den", { query: "polka" }))).toBe("den couldn't find polka.");
  await home.set("den", { query: 'kind of "blue"' });
  expect(calls.slice(1)).toEqual([
    ["search_media", { search_query: 'kind of "blue"' }, true],
    ["play_media", { media_content_id: "library://album/7", media_content_type: "album" }, undefined],
  ]);
  expect(home.peek("den")).toMatchObject({ playback: "playing", title: "So What" });
});

test("a lock that stays jammed or drops out, and a cover that stays put, are not done", async () => {
  const states = [
    shown("lock.side", "jammed"),
    shown("lock.shed", "unlocked"),
    shown("cover.blind", "closed", { supported_features: 3 }),
  ];
  using server = fakeHomeAssistant({
    get_states: states,
    get_config: { unit_system: { temperature: "°F" } },
    call_service({ target: { entity_id } }) {
      if (entity_id === "lock.shed")
        server.raise("state_changed", { entity_id, new_state: shown(entity_id, "unavailable") });
      return {};
    },
  });
  states.push(shown("climate.hall", "heat", { min_temp: 45, max_temp: 95 }));
  await using home = await openHome({ home_assistant: { ...server.settings.home_assistant, timeout_seconds: 0.3 } });
  await eventually(() => home.devices().length > 0);
  const says = (name, change, words) => eventually(async () => (await complaint(home.set(name, change))) === words);
  await says("side", { locked: true }, "side is jammed.");
  await says("shed", { locked: true }, "shed is offline.");
  await says("blind", { position: 100 }, "blind didn't confirm that.");
  expect(home.devices().find(({ name }) => name === "hall").climate).toMatchObject({ unit: "°F", min: 45 });
});

test("passes on an integration's error", async () => {
  const call_service = { error: { code: "home_assistant_error", message: "Bridge is rebooting" } };
  using server = fakeHomeAssistant({ get_states: [light("a", "A")], call_service });
  await using home = await openHome(server.settings);
  await eventually(() => home.devices().length > 0);
  const error = await failure(home.set("A", ON));
  expect([error.message, error.hint]).toEqual(["A refused that.", expect.stringContaining("Bridge is rebooting")]);
});

const entity = (name, room, kind = "light") => ({ id: `${kind}.x`, name, room, kind, aliases: [] });
const admitted = (entities, own = []) => admit([entities], own, settingsSchema.parse({})).imports;

test("entities that share a name are told apart by room, and a device in the settings hides its twin", () => {
  const entities = [entity("Ceiling", "Hall"), entity("Ceiling", "Kitchen"), entity("Lamp", "Den"), entity("Fan")];
  expect(admitted(entities, [entity("lamp", "Hall"), entity("Fan", "Den")])).toMatchObject([
    { name: "Hall Ceiling", room: "Hall", aliases: ["Ceiling"] },
    { name: "Kitchen Ceiling", room: "Kitchen", aliases: ["Ceiling"] },
    { name: "Den Lamp", room: "Den", aliases: ["Lamp"] },
  ]);
  const door = [entity("Back Door", "Hall", "sensor"), entity("Back Door", "Hall", "lock")];
  expect(admitted(door).map(({ name }) => name)).toEqual(["Back Door", "Back Door sensor"]);
});

test("all names differ, and no further kind changes a light's", () => {
  const name = fc.constantFrom("Lamp", "lamp", "Lamp 1", "Lamp 2", "Hall Lamp", "Hall Lamp 2", "Hall", "Lamp lock");
  const kind = fc.constantFrom("light", "light", "lock", "player", "sensor");
  const any = fc.tuple(name, fc.constantFrom("Hall", "Den", undefined), kind).map((parts) => entity(...parts));
  const lightsOf = (devices) => devices.filter((device) => device.kind === "light");
  const holds = fc.property(fc.array(any), any, (imported, own) => {
    const all = admitted(imported, [own]);
    const keys = [own, ...all].map((device) => spokenKey(device.name));
    expect(new Set(keys).size).toBe(keys.length);
    expect(lightsOf(all)).toEqual(admitted(lightsOf(imported), [own]));
  });
  fc.assert(holds, { seed: 1, numRuns: 300 });
});
