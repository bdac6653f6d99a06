import { expect, test } from "bun:test";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cardFile } from "../../image/card/card-file.ts";
import { addressBanner } from "../../src/appliance/address.ts";
import { startAppliance } from "../../src/appliance/start.ts";
import { findPaths } from "../../src/base/paths.ts";
import { rewriteToml } from "../../src/settings/toml-edit.ts";
import { eventually, scratchFolder, settingsFrom } from "../support/basics.ts";

const lamp = (name, more = "") => `[[devices]]\nname = "${name}"\n${more}\n`;

function pi() {
  const folder = scratchFolder();
  const card = join(scratchFolder(), "pika.toml");
  const env = { PIKA_HOME: folder, PIKA_SLOTS: folder, PIKA_SLOT: "a", PIKA_CARD_SETTINGS: card };
  const paths = findPaths(env);
  const start = (more) => startAppliance({ env: { ...env, ...more }, paths, settingsFile: paths.settings });
  return {
    card,
    saved: paths.settings,
    start,
    async boot(cardContent) {
      if (cardContent !== undefined) writeFileSync(card, cardContent);
      const { settings, attend } = await start();
      const banners = [];
      attend({ settings: () => settings, send: ({ banner }) => banners.push(banner) })();
      const errors = banners.filter((banner) => banner?.urgent).map(({ text }) => text);
      return { ...settings, errors, names: settings.devices.map(({ name }) => name) };
    },
    saveInConsole(change) {
      const text = readFileSync(paths.settings, "utf8");
      const values = Bun.TOML.parse(text);
      change(values);
      writeFileSync(paths.settings, rewriteToml(text, values));
    },
  };
}

test("outside the service there is no appliance", async () => {
  expect(await pi().start({ PIKA_SLOT: undefined })).toBeUndefined();
});

test("the image's own file is good, also with its Wi-Fi and time zone switched on", async () => {
  const device = pi();
  const text = cardFile({ publicKeys: [] });
  expect(await device.boot(text)).toMatchObject({ errors: [], update: { public_keys: [] } });
  const edited = await device.boot(text.replace(/^# (?=\[wifi|ssid|password|country|time_zone)/gm, ""));
  expect(edited).toMatchObject({ errors: [], wifi: { ssid: "My Network" }, time_zone: "Europe/Berlin" });
});

test("the latest change to each setting wins, whether on the card or in the console", async () => {
  const device = pi();
  await device.boot(`room = "Den"\nclock = "12h"\n${lamp("One")}${lamp("Two")}${lamp("Three")}`);
  device.saveInConsole((values) => {
    Object.assign(values, { room: "Hall", name: "Peek" });
    values.devices[0].aliases = ["first"];
    values.devices.splice(2, 1, { name: "From the console" });
  });
  expect(await device.boot()).toMatchObject({ room: "Hall", names: ["One", "Two", "From the console"] });

  const edited = `clock = "24h"\n${lamp("One", 'kind = "fan"')}${lamp("Three")}${lamp("From the card")}`;
  expect(await device.boot(`room = "Den"\n${edited}`)).toMatchObject({
    room: "Hall",
    name: "Peek",
    clock: "24h",
    devices: [
      { name: "One", kind: "fan", aliases: ["first"] },
      { name: "From the console" },
      { name: "From the card" },
    ],
  });
  expect((await device.boot(`room = "Attic"\n${edited}`)).room).toBe("Attic");
});

test("devices that share a name keep apart when the card changes one of them", async () => {
  const device = pi();
  const lamps = (more) => lamp("Lamp", 'room = "Den"') + lamp("Lamp", `room = "Hall"\n${more}`);
  await device.boot(lamps(""));
  device.saveInConsole((values) => Object.assign(values.devices[0], { aliases: ["first"] }));
  expect((await device.boot(lamps('kind = "switch"'))).devices).toMatchObject([
    { room: "Den", aliases: ["first"], kind: "light" },
    { room: "Hall", aliases: [], kind: "switch" },
  ]);
});

test("settings that a rollback set aside wait if they are still too new, or clash with those in use", async () => {
  const device = pi();
  await device.boot("gpio.led = 17");
  writeFileSync(`${device.saved}.rolled-back`, "a_later_key = true");
  expect(await device.boot()).toMatchObject({ names: [], errors: [] });
  writeFileSync(`${device.saved}.rolled-back`, lamp("Relay", 'via = "gpio"\npin = 17'));
  expect(await device.boot()).toMatchObject({ names: [], errors: [expect.stringContaining("pika.toml.rolled-back")] });
  writeFileSync(`${device.saved}.rolled-back`, lamp("Relay", 'via = "gpio"\npin = 18'));
  expect(await device.boot()).toMatchObject({ names: ["Relay"], gpio: { led: 17 }, errors: [] });
});

test("a server that is taken off the card takes the console's key with it", async () => {
  const device = pi();
  await device.boot('room = "Den"\n[ask]\nbase_url = "http://127.0.0.1:9/v1"');
  device.saveInConsole((values) => Object.assign(values.ask, { api_key: "hush" }));
  expect((await device.boot('room = "Den"')).ask.api_key).toBeUndefined();
});

test("files from Notepad and TextEdit are read", async () => {
  const device = pi();
  expect((await device.boot(Buffer.from('\uFEFFroom = "Küche"\r\n', "utf16le"))).room).toBe("Küche");
  device.saveInConsole((values) => Object.assign(values, { name: "Peek" }));
  expect(await device.boot("Room = “Den”\r")).toMatchObject({ room: "Den", name: "Peek", errors: [] });
  rmSync(device.card);
  writeFileSync(`${device.card}.txt`, 'room = "Hall"');
  expect((await device.boot()).room).toBe("Hall");
});

test("a broken card file shows its line at every start, and the last good settings run until it is mended", async () => {
  const device = pi();
  await device.boot('room = "Den"');
  const broken = { room: "Den", errors: [expect.stringMatching(/^pika.toml:2: clok: .*"clock"/)] };
  expect(await device.boot('room = "Hall"\nclok = "24h"')).toMatchObject(broken);
  expect(await device.boot()).toMatchObject(broken);
  expect(await device.boot('room = "Hall"\nclock = "24h"')).toMatchObject({ room: "Hall", errors: [] });
});

test("a card file that is broken from the first start leaves Pika with its defaults", async () => {
  expect(await pi().boot("room = ")).toMatchObject({ room: "Living Room", errors: [expect.stringContaining(":1:")] });
});

test("a card change that clashes with the console's is shown and not taken", async () => {
  const device = pi();
  await device.boot('room = "Den"');
  device.saveInConsole((values) => Object.assign(values, { gpio: { led: 17 } }));
  const clashing = await device.boot(`room = "Den"\n${lamp("Relay", 'via = "gpio"\npin = 17')}`);
  expect(clashing).toMatchObject({ names: [], errors: [expect.stringContaining("With the console's settings")] });
});

test("a saved file that is broken or empty gives way to the last good one", async () => {
  const device = pi();
  await device.boot('room = "Den"');
  device.saveInConsole((values) => Object.assign(values, { room: "Hall" }));
  await device.boot();
  writeFileSync(device.saved, "room = ");
  expect(await device.boot()).toMatchObject({ room: "Hall", errors: [expect.stringContaining("Saved pika.toml:1")] });
  writeFileSync(device.saved, "");
  expect((await device.boot()).room).toBe("Hall");
  expect(await device.boot('room = "Den"\nclock = "24h"')).toMatchObject({ room: "Hall", clock: "24h", errors: [] });
});

test("a saved file that was lost comes back, so that the console does not start from nothing", async () => {
  const device = pi();
  await device.boot('room = "Den"');
  writeFileSync(device.saved, "");
  await device.boot();
  expect(readFileSync(device.saved, "utf8")).toContain("Den");
});

test("what the console saves reaches the system, and becomes the last good settings", async () => {
  const device = pi();
  const runtime = scratchFolder();
  writeFileSync(device.card, 'room = "Den"');
  let { settings, attend } = await device.start({ RUNTIME_DIRECTORY: runtime });
  const events = [];
  const stop = attend({ settings: () => settings, send: (event) => events.push(event) });
  writeFileSync(device.saved, 'time_zone = "asia/tokyo"');
  settings = settingsFrom('time_zone = "asia/tokyo"');
  await eventually(() => events.some(({ id }) => id === "saved-settings"));
  stop();
  expect(readFileSync(join(runtime, "system-settings"), "utf8")).toStartWith("Asia/Tokyo\n");
  writeFileSync(device.saved, "=");
  expect((await device.boot()).time_zone).toBe("asia/tokyo");
});

test("the screen shows the Pi's name, or why it has no network", () => {
  const loopback = { lo: [{ family: "IPv4", internal: true }] };
  const wifi = settingsFrom('wifi = { ssid = "Home", country = "GB" }');
  expect(addressBanner(settingsFrom(), loopback, "pika")).toEqual({ title: "No network" });
  expect(addressBanner(wifi, loopback, "pika")).toEqual({ title: "Looking for Wi-Fi", text: "Home" });
  expect(addressBanner(wifi, { wlan0: [{ family: "IPv4", internal: false }] }, "pika")).toEqual({
    title: "pika.local",
  });
});

test.each([
  ['ssid = "Home"', "is needed to switch the radio on"],
  ['country = "UK"', "two capital letters"],
  ['password = "short"', "8 to 63"],
  ['password = "two\\nlines of it"', "8 to 63"],
  [`country = "DE"\nssid = "${"ü".repeat(17)}"`, "32 bytes"],
])("Wi-Fi that can't work is refused: %s", (toml, message) => {
  expect(() => settingsFrom(`[wifi]\n${toml}`)).toThrow(message);
});
