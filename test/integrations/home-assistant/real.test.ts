import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { systemClock } from "../../../src/base/clock.ts";
import { findPaths } from "../../../src/base/paths.ts";
import { announcingDriver } from "../../../src/integrations/announce-pika.ts";
import { openSocket } from "../../../src/integrations/home-assistant/socket.ts";
import { settingsSchema } from "../../../src/settings/schema.ts";
import { openSkills } from "../../skills/harness.ts";
import { eventually, lacks, scratchFolder } from "../../support/basics.ts";
import { runDriver } from "../../support/link.ts";
import { startMosquitto } from "../../support/mosquitto.ts";
import { complaint, failure, NEVER, newPaths, OFF, ON, openHome, relay } from "../support.ts";

const VENV = join(findPaths({ ...process.env, PIKA_HOME: "" }).cache, "home-assistant");
const installed = existsSync(join(VENV, "requirements.txt"));
if (!installed)
  console.warn("Skipping the tests that need Home Assistant: test/integrations/home-assistant/install.sh");

/** Home Assistant in a network namespace of its own, behind a loopback port. */
async function startHomeAssistant(folder, cleanUp) {
  const program = [join(VENV, "bin/python"), join(import.meta.dir, "server.py"), folder];
  const isolated = ["unshare", "--net", "--map-root-user", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"];
  const log = Bun.file(join(folder, "log"));
  const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  const server = Bun.spawn([...isolated, ...program], { env, stdin: "pipe", stderr: log });
  cleanUp.defer(() => server.kill("SIGKILL"));
  const { port } = cleanUp.use(await relay({ path: join(folder, "http") }));
  for await (const line of createInterface(Readable.fromWeb(server.stdout))) return { port, tokens: JSON.parse(line) };
  throw new Error(`Home Assistant did not start:\n${await log.text()}`);
}

describe.skipIf(!installed || lacks("ip", "iproute2") || lacks("mosquitto"))("a real Home Assistant", () => {
  const cleanUp = new AsyncDisposableStack();
  const server = {};

  const call = (type, fields) => server.admin.call({ type, ...fields });
  const stateOf = async (id) => (await call("get_states")).find(({ entity_id }) => entity_id === id);
  const service = (domain, service, entity_id, service_data) =>
    call("call_service", { domain, service, service_data, target: { entity_id } });
  const expose = (id, should_expose) =>
    call("homeassistant/expose_entity", { assistants: ["conversation"], entity_ids: [id], should_expose });
  const infoOf = (home, name) => home.devices().find((device) => device.name === name);

  async function rest(path, body) {
    const headers = { authorization: `Bearer ${server.tokens.admin}` };
    return (await fetch(`${server.url}/api/${path}`, { method: "POST", headers, body: JSON.stringify(body) })).json();
  }

  async function homeWith(keys, parts, more) {
    const home_assistant = { url: server.url, token: server.tokens.admin, timeout_seconds: 20, ...keys };
    const home = await openHome({ home_assistant, ...more }, parts);
    await eventually(() => home.devices().length + home.troubles().length > 0);
    return home;
  }

  beforeAll(async () => {
    server.folder = scratchFolder();
    const { port, tokens } = await startHomeAssistant(server.folder, cleanUp);
    Object.assign(server, { port, tokens, url: `http://127.0.0.1:${port}` });
    server.admin = await openSocket({ url: server.url, token: tokens.admin }, () => {}, NEVER);
    cleanUp.defer(server.admin.close);
    await eventually(async () => (await call("homeassistant/expose_entity/list")).exposed_entities["light.bed_light"]);
  }, 300_000);
  afterAll(() => cleanUp.disposeAsync());

  test("imports lights, switches and fans, and follows their areas, floors, aliases and exposure", async () => {
    await using home = await homeWith();
    const changes = [];
    home.subscribe((change) => changes.push(change));
    const kinds = ["Bed Light", "Decorative Lights", "Living Room Fan"].map((name) => infoOf(home, name)?.kind);
    expect(kinds).toEqual(["light", "switch", "fan"]);

    const { floor_id } = await call("config/floor_registry/create", { name: "Upstairs", aliases: ["top floor"] });
    const { area_id } = await call("config/area_registry/create", {
      name: "Nursery",
      aliases: ["baby room"],
      floor_id,
    });
    const change = { entity_id: "light.office_rgbw_lights", name: "Cot Lamp", aliases: ["night light"] };
    const { device_id } = (await call("config/entity_registry/update", change)).entity_entry;
    await call("config/device_registry/update", { device_id, area_id });
    await expose("switch.ac", false);
    await eventually(() => infoOf(home, "Cot Lamp")?.room && !infoOf(home, "AC"));
    expect(infoOf(home, "Cot Lamp")).toEqual({
      name: "Cot Lamp",
      aliases: ["night light"],
      kind: "light",
      capabilities: ["on_off", "level", "color"],
      groups: [],
      room: "Nursery",
      roomAliases: ["baby room"],
      floor: "Upstairs",
      floorAliases: ["top floor"],
    });
    expect(changes).toContain("devices");

    await using everything = await homeWith({ import: "all" });
    expect(infoOf(everything, "AC").kind).toBe("switch");
    await using guest = await homeWith({ token: server.tokens.user });
    expect([infoOf(guest, "Cot Lamp").floor, infoOf(guest, "AC")]).toEqual(["Upstairs", undefined]);
    await guest.set("Cot Lamp", OFF);
  });

  test("switches, dims and colours, and hears of what others do", async () => {
    await using home = await homeWith();
    await home.set("Bed Light", { on: true, percent: 40, color: "blue" });
    expect((await stateOf("light.bed_light")).attributes).toMatchObject({ brightness: 102, rgb_color: [0, 0, 255] });
    expect(await home.read("Bed Light")).toEqual({ on: true, percent: 40, color: "blue" });
    await home.set("Bed Light", { on: true, kelvin: 2700 });
    expect(await home.read("Bed Light")).toEqual({ on: true, percent: 40, kelvin: 2700 });
    await home.set("Living Room Fan", { on: true, percent: 66 });
    expect(await stateOf("fan.living_room_fan")).toMatchObject({ state: "on", attributes: { percentage: 66 } });
    await home.set("Decorative Lights", OFF);
    expect((await stateOf("switch.decorative_lights")).state).toBe("off");
    await service("switch", "turn_on", "switch.decorative_lights");
    await eventually(() => home.peek("Decorative Lights").on);
  });

  test("an entity that is unable, unavailable or unmoved is no success", async () => {
    const attributes = { friendly_name: "Porch", supported_color_modes: ["onoff"] };
    await rest("states/light.porch", { state: "off", attributes });
    await using home = await homeWith({ import: "all" });
    await using hasty = await homeWith({ import: "all", timeout_seconds: 1 });
    expect(infoOf(home, "Porch").capabilities).toEqual(["on_off"]);
    expect(await complaint(home.set("Porch", { on: true, percent: 5 }))).toBe("Porch can't be dimmed.");
    // No integration stands behind this entity, so the call succeeds and nothing happens. On a busy machine even
    // the call can run out of time.
    await eventually(async () => (await complaint(hasty.set("Porch", ON))) === "Porch didn't confirm that.");
    await rest("states/light.porch", { state: "unavailable", attributes });
    expect(await complaint(home.set("Porch", ON))).toBe("Porch is offline.");
    expect(home.peek("Porch")).toBeUndefined();
  });

  test("covers and valves count as done once they have set off, and do only what they can", async () => {
    await using home = await homeWith({ import: "all" });
    await home.set("Hall Window", { position: 100 });
    expect((await stateOf("cover.hall_window")).state).toBe("opening");
    await home.set("Hall Window", { halt: true });
    expect((await home.read("Hall Window")).position).toBeLessThan(100);
    await Promise.all([
      home.set("Living Room Window", { position: 50 }),
      home.set("Pergola Roof", { position: 0 }),
      home.set("Garage Door", { position: 100 }),
      home.set("Orchard", { position: 100 }),
    ]);
    expect((await home.read("Living Room Window")).position).toBeLessThan(70);
    expect((await stateOf("cover.pergola_roof")).attributes.current_tilt_position).toBeLessThan(60);
    expect(await home.read("Garage Door")).toEqual({ position: 100 });
    expect((await stateOf("valve.orchard")).state).toStartWith("open");
    expect(await complaint(home.set("Garage Door", { position: 50 }))).toBe(
      "Garage Door can only be fully open or closed.",
    );
    expect(await complaint(home.set("Garage Door", { halt: true }))).toBe("Garage Door can't be stopped.");
  });

  test("a lock is done when it is locked, and never when it jams", async () => {
    await using home = await homeWith({ import: "all" });
    const jam = complaint(home.set("Poorly Installed Door", { locked: true }));
    await Promise.all([home.set("Kitchen Door", { locked: true }), home.set("Front Door", { locked: false })]);
    expect([(await stateOf("lock.kitchen_door")).state, (await stateOf("lock.front_door")).state]).toEqual([
      "locked",
      "unlocked",
    ]);
    expect(await jam).toBe("Poorly Installed Door is jammed.");
    expect(await complaint(home.read("Poorly Installed Door"))).toBe("Poorly Installed Door is jammed.");
    expect(home.peek("Poorly Installed Door")).toBeUndefined();
    await home.set("Poorly Installed Door", { locked: false });
    expect(home.peek("Poorly Installed Door")).toEqual({ locked: false });
  });

  test("thermostats keep to their ranges and modes, and a band moves as a whole", async () => {
    await using home = await homeWith();
    expect(infoOf(home, "Hvac").climate).toMatchObject({ unit: "°C", min: 7, max: 35 });
    await home.set("Hvac", { mode: "heat", target: 22.5 });
    expect(await home.read("Hvac")).toEqual({ mode: "heat", target: 22.5, temperature: 22 });
    expect(await complaint(home.set("Hvac", { mode: "off", target: 36 }))).toBe("Hvac only goes from 7 to 35 degrees.");
    expect(await complaint(home.set("HeatPump", { mode: "cool" }))).toBe("HeatPump doesn't have that mode.");
    expect((await stateOf("climate.hvac")).state).toBe("heat");
    await home.set("Ecobee", { target: 20 });
    expect((await stateOf("climate.ecobee")).attributes).toMatchObject({
      target_temp_low: 18.5,
      target_temp_high: 21.5,
    });
  });

  test("players and vacuums do what they support, and refuse the rest before anything is sent", async () => {
    await using home = await homeWith({ import: "all" });
    await home.set("Walkman", { playback: "paused", volume: 30, muted: true });
    expect(await home.read("Walkman")).toMatchObject({ on: true, playback: "paused", volume: 30, muted: true });
    await home.set("Walkman", { skip: "next" });
    await eventually(() => home.peek("Walkman").artist === "Paul Elstak");
    await home.set("Walkman", OFF);
    expect(await complaint(home.set("Walkman", { query: "jazz" }))).toBe("Walkman can't search for things to play.");
    expect((await stateOf("media_player.walkman")).state).toBe("off");
    await home.set("Walkman", { playback: "playing" });
    expect(home.peek("Walkman")).toMatchObject({ on: true, playback: "playing" });
    expect(infoOf(home, "Lounge room")).toMatchObject({ class: "tv", capabilities: ["on_off", "playback"] });
    await home.set("Lounge room", { query: "YouTube" });
    await eventually(async () => (await stateOf("media_player.lounge_room")).attributes.source === "youtube");
    expect(await complaint(home.set("Bedroom", { skip: "next" }))).toBe("Bedroom can't skip.");

    await home.set("0_Ground_floor", { activity: "returning" });
    expect(home.peek("0_Ground_floor")).toEqual({ activity: "docked" });
    for (const activity of ["cleaning", "returning"]) {
      await home.set("0_Ground_floor", { activity });
      expect((await stateOf("vacuum.0_ground_floor")).state).toBe(activity);
    }
    expect(await complaint(home.set("4_Fourth_floor", { activity: "cleaning" }))).toBe("4_Fourth_floor can't clean.");
  });

  test("reads sensors, and runs scenes, scripts and buttons", async () => {
    await using home = await homeWith({ import: "all" });
    expect(await home.read("Outside Temperature")).toEqual({ value: 15.6, unit: "°C" });
    expect([infoOf(home, "Movement Backyard").class, await home.read("Movement Backyard")]).toEqual(["motion", ON]);
    await home.set("Visit", ON);
    await eventually(() => home.peek("Guest Mode").on);
    await home.set("Farewell", ON);
    await eventually(() => !home.peek("Guest Mode").on);
    await home.set("Guest Mode", ON);
    await home.set("Push", ON);
    expect((await stateOf("button.push")).state).not.toBe("unknown");
  });

  test("what lets people in asks for a yes, and the settings have the last word", async () => {
    const guards = (home, ...names) =>
      names.map((name) => infoOf(home, name)).map((it) => it && [it.confirm, it.protect]);
    const names = ["Front Door", "Garage Door", "Hall Window", "Guest Mode", "Bed Light"];
    await using usual = await homeWith({ import: "all" });
    expect(guards(usual, ...names)).toEqual([
      [true, undefined],
      [true, undefined],
      [undefined, undefined],
      [undefined, true],
      [undefined, undefined],
    ]);
    const imported = [
      { name: "lock.front_door", confirm: false },
      { name: "garage door", leave_out: true },
      { name: "Hall Window", class: "gate" },
      { name: "Guest Mode", protect: false },
      { name: "Bed Light", protect: true, room: "Loft", aliases: ["reading lamp"] },
      { name: "Fridge", protect: true },
    ];
    await using home = await homeWith({ import: "all" }, {}, { imported });
    expect(guards(home, ...names)).toEqual([
      [false, undefined],
      undefined,
      [true, undefined],
      [undefined, false],
      [undefined, true],
    ]);
    expect(infoOf(home, "Bed Light")).toMatchObject({ room: "Loft", aliases: ["reading lamp"] });
    expect(home.strays()).toEqual(["Fridge"]);
    // Assist is given no lock, script or button unless the owner says so.
    await using exposed = await homeWith();
    expect(guards(exposed, "Front Door", "Farewell", "Push", "Guest Mode").filter(Boolean)).toEqual([]);
    await using few = await homeWith({ kinds: ["fan"] });
    expect(new Set(few.devices().map(({ kind }) => kind))).toEqual(new Set(["fan"]));
  });

  test("lends other entities and their services", async () => {
    await using home = await homeWith();
    const { entities, call } = home.homeAssistant;
    const entity_id = "weather.demo_weather_south";
    expect(entities("weather").find(({ id }) => id === entity_id)).toMatchObject({ name: "Demo Weather South" });
    const response = await call("weather", "get_forecasts", { entity_id, type: "daily" }, NEVER);
    expect(response[entity_id].forecast[0].condition).toBe("rainy");
    await call("number", "set_value", { entity_id: "number.volume", value: 7 }, NEVER);
    expect(Number((await stateOf("number.volume")).state)).toBe(7);
    expect((await failure(call("weather", "get_nothing", {}, NEVER))).code).toBe("device_refused");
  });

  test("its shopping list takes the place of Pika's, and its weather is told", async () => {
    await using alone = await openSkills();
    await alone.say("list_add", { items: ["salt"] });
    const { flow_id } = await rest("config/config_entries/flow", { handler: "shopping_list" });
    await rest(`config/config_entries/flow/${flow_id}`, {});
    await eventually(() => stateOf("todo.shopping_list"));
    const toml = `weather.entity = "weather.demo_weather_south"
      home_assistant = { url = "${server.url}", token = "${server.tokens.admin}", timeout_seconds = 20 }`;
    await using pika = await openSkills({ toml, folder: alone.folder, clock: systemClock });
    await eventually(() => pika.home.homeAssistant.entities("todo").length > 0);
    for (let round = 0; round < 2; round++) {
      expect(await pika.say("list_add", { items: ["tea", "jam"] })).toStartWith("Added tea");
      expect(await pika.say("list_remove", { items: ["the tea"] })).toBe("Took tea off the Shopping list.");
    }
    expect((await stateOf("todo.shopping_list")).state).toBe("1");
    expect((await pika.lists.views())[0]).toEqual({ name: "Shopping List", items: ["jam", "salt"], fixed: true });

    expect(await pika.say("get_weather")).toStartWith("Right now it's clear and 22 degrees. Today it will be");
    expect(await pika.say("get_weather", { day: "P1D" })).toMatch(/^Tomorrow it will be .* degrees/);
    expect(await pika.say("get_weather", { place: "Oslo" })).toStartWith("I only know the weather at home.");
  });

  test("a bad token is named, and not shown", async () => {
    const token = crypto.randomUUID();
    await using home = await homeWith({ token });
    expect(home.troubles().map(({ message }) => message)).toEqual(["Home Assistant refused my token."]);
    expect(Bun.inspect([home.troubles(), home.events])).not.toContain(token);
  });

  test("names outlast an outage at the start, and what failed in a stall or an outage is never sent", async () => {
    await service("light", "turn_off", "light.ceiling_lights");
    using network = await relay({ port: server.port });
    const [url, paths] = [`http://127.0.0.1:${network.port}`, newPaths()];
    await using first = await homeWith({ url }, { paths });
    await first.read("Ceiling Lights");
    network.stall();
    const press = new AbortController();
    const cancelled = first.set("Ceiling Lights", ON, press.signal).catch(() => {});
    await eventually(network.isHolding);
    press.abort();
    await cancelled;
    network.mend();
    expect((await first.read("Ceiling Lights")).on).toBe(false);
    await first.stop();

    network.cut();
    await using second = await homeWith({ url }, { paths });
    expect(second.devices()).toEqual(
      first.devices().map(({ capabilities: _unsaved, climate: _too, ...saved }) => saved),
    );
    expect((await failure(second.set("Ceiling Lights", ON))).code).toBe("home_assistant_down");
    network.mend();
    expect((await second.read("Ceiling Lights")).on).toBe(false);
  });

  test("finds Pika by MQTT discovery, shows its state, sets its volume and makes it speak", async () => {
    await using broker = await startMosquitto();
    using _way = await relay({ port: broker.port }, { path: join(server.folder, "mqtt") });
    const { flow_id } = await rest("config/config_entries/flow", { handler: "mqtt" });
    const created = await rest(`config/config_entries/flow/${flow_id}`, { broker: "127.0.0.1", port: 1883 });
    expect(created.type).toBe("create_entry");
    const settings = settingsSchema.parse({ name: "Hall Pika", room: "Hall", mqtt: { url: broker.url } });
    const pika = runDriver(announcingDriver({ settings, paths: newPaths() }));
    cleanUp.defer(pika.stop);
    const shows = (id, state) => eventually(async () => (await stateOf(id))?.state === state);

    pika.show({ state: "ACTING", decision: { route: "act", text: "lights off" } });
    await shows("sensor.hall_pika_state", "acting");
    await shows("sensor.hall_pika_last_command", "lights off");
    await shows("number.hall_pika_volume", "70");
    await shows("switch.hall_pika_muted", "off");
    await shows("notify.hall_pika_say", "unknown");
    await service("number", "set_value", "number.hall_pika_volume", { value: 25 });
    await service("notify", "send_message", "notify.hall_pika_say", { message: "The washing is done" });
    await eventually(() => pika.events.length === 2);
    expect(pika.events).toMatchObject([
      { actions: [{ intent: "set_volume", slots: { percent: 25 } }] },
      { type: "notice.posted", text: "The washing is done" },
    ]);
    await using home = await homeWith({ import: "all" });
    expect(infoOf(home, "Hall Pika Muted")).toBeUndefined();
    await pika.stop();
    await shows("sensor.hall_pika_state", "unavailable");
  });
});
