import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openSettings, saveSettings, shownValues, withEdit } from "../../src/settings/edit.ts";
import { HIDDEN, variantsOf } from "../../src/settings/form-schema.ts";
import { loadSettings } from "../../src/settings/load.ts";
import { settingsShape } from "../../src/settings/shape.ts";
import { scratchFolder } from "../support/basics.ts";
import { startChatServer } from "../support/chat-server.ts";
import { HOME, startConsole, type TestConsole } from "./support.ts";

describe("through the API", () => {
  let at: TestConsole;
  let server: Awaited<ReturnType<typeof startChatServer>>;
  beforeAll(async () => {
    server = await startChatServer("Paris.");
    const more = `
[ask]
base_url = "${server.url}"
API-Key = "SECRET-ask" # from the dashboard

[[commands]]
name = "backup"
sentences = ["make a backup"]
run = ["true", "SECRET-argument"]

[[commands]]
name = "order"
sentences = ["(order|fetch) [me] a {drink}"]
lists = { drink = ["tea", "coffee"] }
say = "One {drink}."
`;
    at = await startConsole({ toml: HOME + more });
  });
  afterAll(() => Promise.all([at.app.stop(), server.stop()]));

  async function expectRefusal(path, value, code) {
    const [text, settings] = [at.fileText(), at.app.settings()];
    const { json } = await at.edit(path, value);
    expect(json.error?.code).toBe(code);
    expect([at.fileText(), at.app.settings()]).toEqual([text, settings]);
    return json.error;
  }

  test("a new device is saved with the comments kept, and works at once", async () => {
    expect((await at.edit(["devices", 2], { name: "Heater", kind: "switch" })).status).toBe(200);
    expect(at.fileText()).toStartWith(HOME.slice(0, HOME.indexOf("[gpio]")));
    expect(at.fileText()).toContain("# from the dashboard");
    expect((await at.api("POST", "/api/tell", { text: "turn on the heater" })).json.ok).toBe(true);
    expect(at.app.home().peek("Heater")).toMatchObject({ on: true });
    expect(await loadSettings(at.app.settingsFile)).toEqual(at.app.settings());
  });

  test("bad settings are refused, with the field at fault, and the old ones stay", async () => {
    const { problems } = await expectRefusal(["devices", 1, "name"], "?!", "bad_settings");
    expect(problems[0].path).toEqual(["devices", 1, "name"]);
    await expectRefusal(["time_zone"], "Mars/Olympus", "bad_settings");
    await expectRefusal(["commands", 2], { name: "x", sentences: ["(never closed"] }, "bad_settings");
    await expectRefusal(["devices", 99], { name: "Far" }, "bad_settings");
    await expectRefusal(["nonsense"], 1, "bad_settings");
    await expectRefusal(["ask"], null, "bad_settings");
    await expectRefusal(["ask"], JSON.parse(`${"[".repeat(50)}${"]".repeat(50)}`), "bad_request");
  });

  test("a program can be set only in the file", async () => {
    const command = { name: "x", sentences: ["do it"] };
    await expectRefusal(["commands", 2], { ...command, run: ["true"] }, "file_only");
    await expectRefusal(["commands", 2], { ...command, Run: ["true"] }, "bad_settings");
    await expectRefusal(["commands", 1, "run"], ["true"], "file_only");
    await expectRefusal(["commands"], [{ ...command, run: ["true"] }], "bad_settings");
    // Its sentences and lists become the program's arguments.
    await expectRefusal(["commands", 0, "sentences"], ["back up {1..9:disk}"], "file_only");
    await expectRefusal(["commands", 2], { name: "backup", sentences: ["back up {1..9:disk}"] }, "bad_settings");
    await expectRefusal(["console", "hosts"], ["other.test"], "file_only");
    await expectRefusal(["update", "public_keys"], [], "file_only");
  });

  test("no key is ever read back", async () => {
    const answers = await Promise.all(["settings", "state", "trace"].map((path) => at.api("GET", `/api/${path}`)));
    answers.push(await at.edit(["ask", "model"], "tiny"), await at.api("POST", "/api/doctor", { only: ["ask"] }));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200, 200]);
    expect(answers.map(({ text }) => text).join()).not.toContain("SECRET");
    expect(answers[0].json.values.ask.api_key).toBe(HIDDEN);
    expect(at.app.settings().ask.api_key).toBe("SECRET-ask");
  });

  test("a stored key goes to its own address only, whether saved or tried", async () => {
    await using other = await startChatServer("Rome.");
    const tryAsk = (value) => at.api("POST", "/api/try/ask", { value });
    expect((await tryAsk({ base_url: server.url, api_key: HIDDEN })).json).toMatchObject({ ok: true });
    expect(server.requests.at(-1).headers.authorization).toBe("Bearer SECRET-ask");

    expect((await tryAsk({ base_url: other.url, api_key: HIDDEN })).code).toBe("key_needed");
    await expectRefusal(["ask", "base_url"], other.url, "key_needed");
    await expectRefusal(["ask", "base_url"], undefined, "key_needed");
    expect(other.requests).toEqual([]);

    expect((await at.edit(["ask"], { base_url: other.url, api_key: "new-key" })).status).toBe(200);
    expect((await at.api("POST", "/api/tell", { text: "what is the capital of Italy" })).json.reply).toBe("Rome.");
    expect(other.requests.map(({ headers }) => headers.authorization)).toEqual(["Bearer new-key"]);
  });

  test("a change that was made meanwhile is not overwritten", async () => {
    const { revision } = (await at.api("GET", "/api/settings")).json;
    writeFileSync(at.app.settingsFile, `${at.fileText()}# by hand\n`);
    const edits = [{ path: ["name"], value: "Late" }];
    expect((await at.api("PATCH", "/api/settings", { edits, revision })).status).toBe(409);
    await Promise.all([at.edit(["name"], "Hall"), at.edit(["clock"], "24h")]);
    expect(at.app.settings()).toMatchObject({ name: "Hall", clock: "24h" });
    expect(at.fileText()).toContain("# by hand");
  });

  test("a device and a command can be tried", async () => {
    expect((await at.api("POST", "/api/try/device", { name: "Kitchen Light" })).json.ok).toBe(true);
    expect(at.app.home().peek("Kitchen Light").on).toBe(true);
    expect((await at.api("POST", "/api/try/device", { name: "Nothing" })).json.ok).toBe(false);
    expect((await at.api("POST", "/api/try/command", { name: "order" })).json).toEqual({
      ok: true,
      message: 'To "fetch me a coffee", Pika said: One coffee.',
    });
  });

  test("the button's trial waits for a press", async () => {
    let result: unknown;
    at.api("POST", "/api/try/button").then(({ json }) => {
      result = json;
    });
    for (let isPressed = true; !result; isPressed = !isPressed) {
      at.app.gpio().sim.press(21, isPressed);
      await Bun.sleep(50);
    }
    at.app.gpio().sim.press(21, false);
    expect(result).toEqual({ ok: true, message: "A press came." });
  });

  test("a lesson must mean a command, and a second one for the sentence replaces the first", async () => {
    const teach = (means) => at.api("POST", "/api/lessons", { sentence: "Banana time!", means });
    expect((await teach("who wrote Emma")).code).toBe("not_a_command");
    await teach("turn on the desk lamp");
    await teach("turn off the kitchen light");
    expect(at.app.settings().lessons).toHaveLength(1);
    const { json } = await at.api("POST", "/api/tell", { text: "banana time" });
    expect(json.actions).toMatchObject([{ intent: "turn_off", targets: ["Kitchen Light"] }]);
  });
});

describe("keys", () => {
  const values = {
    devices: [
      { name: "A", via: "http", on_url: "http://a.test/on", off_url: "http://a.test/off", token: "SECRET-a" },
      { name: "B", via: "tasmota", url: "http://b.test", password: "SECRET-b" },
      { name: "C", via: "wled", url: "http://me:SECRET-c@c.test/?api_key=SECRET-d&room=1" },
    ],
    commands: [
      { name: "x", sentences: ["x"], http: { url: "http://x.test", token: "SECRET-x" } },
      { name: "y", sentences: ["{a}"], lists: { a: ["y"] }, http: { url: "http://{a}.test", token: "SECRET-y" } },
    ],
    mqtt: { url: "mqtt://m.test", username: "me", password: "SECRET-m", pasword: "SECRET-typo", ca_file: "/ca" },
    home_assistant: { url: "http://h.test", token: "SECRET-h" },
    wifi: { ssid: "Home", password: "SECRET-w" },
    ask: "SECRET-misplaced",
  };

  test("are hidden in every section, in addresses, and under a misspelt name", () => {
    expect(JSON.stringify(shownValues(values))).not.toContain("SECRET");
  });

  test("have their mark wherever the schema names one", () => {
    const unmarked = (schema) =>
      variantsOf(schema.items ?? schema).flatMap(({ properties = {} }) =>
        Object.entries(properties).flatMap(([key, inner]) =>
          /(password|token|api_key|secret)$/.test(key) && !inner.secret ? [key] : unmarked(inner),
        ),
      );
    expect(unmarked(settingsShape())).toEqual([]);
  });

  test.each([
    [["devices", 0, "off_url"], "http://other.test/off"],
    [["devices", 0, "state_url"], "http://other.test/state"],
    [["devices", 1, "url"], "http://b.test:81"],
    [["devices", 1, "via"], "shelly"],
    [["devices", 2, "url"], `http://${HIDDEN}@other.test/?api_key=${HIDDEN}&room=1`],
    [["commands", 0, "http", "url"], "http://other.test"],
    [["commands", 1, "lists", "a"], ["other"]],
    [["mqtt", "url"], "mqtt://other.test"],
    [["home_assistant", "url"], "http://other.test"],
    [["wifi", "ssid"], "Other"],
  ])("do not follow a change of %j", (path, value) => {
    expect(() => withEdit(values, { path, value })).toThrow(expect.objectContaining({ code: "key_needed" }));
  });

  test("stay through other changes, and with their own device when one before it is removed", () => {
    for (const index of [0, 1, 2]) {
      const { devices } = withEdit(values, { path: ["devices", index, "room"], value: "Hall" });
      expect(devices[index]).toEqual({ ...values.devices[index], room: "Hall" });
    }
    expect(withEdit(values, { path: ["devices", 0] }).devices).toEqual(values.devices.slice(1));
    expect(withEdit(values, { path: ["mqtt"] }).mqtt).toEqual({ ca_file: "/ca" });
  });
});

describe("the file", () => {
  async function save(file, apply = async () => {}) {
    const document = await openSettings(file);
    await saveSettings(document, { ...document.values, name: "Hall" }, { settings: () => "old", apply });
  }

  test("starts as the commented first file, which only its owner can read", async () => {
    const file = join(scratchFolder(), "new/pika.toml");
    await save(file);
    expect(readFileSync(file, "utf8")).toContain("# Pika's settings.");
    expect((await loadSettings(file)).name).toBe("Hall");
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });

  test("keeps its line ends, its mode and its link", async () => {
    const [real, link] = ["real.toml", "pika.toml"].map((name) => join(scratchFolder(), name));
    writeFileSync(real, "\uFEFF# Notepad\r\nroom = “Office”\r\n");
    chmodSync(real, 0o640);
    symlinkSync(real, link);
    await save(link);
    expect(readFileSync(real, "utf8")).toBe('# Notepad\r\nroom = "Office"\r\nname = "Hall"\r\n');
    expect([lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([true, 0o640]);
  });

  test("is put back, with the old settings, when the new ones can't be taken into use", async () => {
    const file = join(scratchFolder(), "pika.toml");
    writeFileSync(file, HOME);
    const applied = [];
    const apply = async (settings) => {
      if (applied.push(settings) === 1) throw new Error("no");
    };
    await expect(save(file, apply)).rejects.toThrow("no");
    expect([readFileSync(file, "utf8"), applied[1]]).toEqual([HOME, "old"]);
  });
});
