import { expect, test } from "bun:test";
import { join } from "node:path";
import fc from "fast-check";
import { PikaError } from "../../src/base/errors.ts";
import { DEVICE_KINDS } from "../../src/home/capabilities.ts";
import { loadSettings, parseSettings } from "../../src/settings/load.ts";
import { allKeys, keysAsMarkdown } from "../../src/settings/reference.ts";
import { starterSettings } from "../../src/settings/starter.ts";
import { ROOT, scratchFolder } from "../support/basics.ts";

const TEXT = `# Zoë's "home"
room = "Küche"

[[devices]]
name = "Zoë’s Lamp"
aliases = ["desk", 'the “big” one']
kind = "light"
via = "gpio"
pin = 17
active_low = true
`;
const read = (content) => parseSettings(content, "pika.toml");

function errorOf(content) {
  try {
    read(content);
  } catch (error) {
    return error;
  }
  throw new Error("It was accepted.");
}

const utf32 = (text) => Buffer.from(Uint32Array.from(text, (letter) => letter.codePointAt(0)).buffer);
const ENCODINGS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-16 LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16 BE": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-32 LE": utf32,
  "UTF-32 BE": (text) => utf32(text).swap32(),
};
const TYPINGS = {
  plain: (text) => text,
  "curly quotes": (text) => text.replace(/"([^"]*)"/g, "“$1”"),
  "German quotes": (text) => text.replace(/"([^"]*)"/g, "„$1“"),
  "one curly quote": (text) => text.replace('"Küche"', '"Küche”'),
  "curly apostrophes": (text) => text.replace('"Zoë’s Lamp"', "‘Zoë’s Lamp’"),
  "no-break spaces": (text) => text.replaceAll(" = ", "\u00A0=\u00A0"),
  capitals: (text) => text.replace(/^\w+ =|devices|true|"light"|"gpio"/gm, (word) => word.toUpperCase()),
  hyphens: (text) => text.replace("active_low", "Active-Low"),
};

test.each(Object.keys(TYPINGS))("typed with %s, the file reads the same in every encoding and line end", (typing) => {
  expect(read(TEXT)).toMatchObject({
    room: "Küche",
    devices: [{ name: "Zoë’s Lamp", aliases: ["desk", "the “big” one"] }],
  });
  for (const encode of Object.values(ENCODINGS)) {
    for (const mark of ["", "\uFEFF"]) {
      for (const end of ["\n", "\r\n", "\r", "\r\r\n"]) {
        expect(read(encode(mark + TYPINGS[typing](TEXT).replaceAll("\n", end)))).toEqual(read(TEXT));
      }
    }
  }
});

test.each([
  ['\nrom = "Hall"', 'pika.toml:2: rom: unknown key; did you mean "room"?'],
  ['[[device]]\nname = "A"', 'pika.toml:1: device: unknown key; did you mean "devices"?'],
  [
    '[[devices]]\nname = "A"\n[[devices]]\nnmae = "B"',
    'pika.toml:4: devices[2].nmae: unknown key; did you mean "name"?',
  ],
  [
    '[[devices]]\nname = "A"\nkind = "lihgt"',
    'pika.toml:3: devices[1].kind: must be one of light, switch, fan, cover, valve, lock, thermostat, player, vacuum, sensor, scene; did you mean "light"?',
  ],
  ['[[devices]]\nname = "A"\nvia = "tasmotta"', /^pika.toml:3: devices\[1\].via: .* did you mean "tasmota"\?$/],
  ['[[devices]]\nname = "A"\nvia = "wled"', "pika.toml:1: devices[1].url: is missing"],
  ['[[devices]]\nname = "A"\npin = 4', 'pika.toml:3: devices[1].pin: does not go with this "via"'],
  ['[devices]\nname = "A"', "pika.toml:1: devices: must be a list of tables, each headed [[devices]]"],
  ['[ask]\ntime_zone = "UTC"', "pika.toml:2: ask.time_zone: belongs at the top of the file, above the first [table]"],
  ['base_url = "http://a"', "pika.toml:1: base_url: belongs under [ask]"],
  ['room = "A"\nRoom = "B"', /^pika.toml:2: Room: is given twice/],
  ["[display]\ncontrast = 999", "pika.toml:2: display.contrast: must be at most 255"],
  ['[display]\ncontrast = "9"', "pika.toml:2: display.contrast: must be a number, with no quotes"],
  ["\n\nroom = Kitchen", /^pika.toml:3: room: .* column 8/],
  ['[[devices]]\nname = "A"\nvia = "gpio"\npin = 21', /^pika.toml:\d: .*button.*A|A.*button/],
  ['[[commands]]\nname = "a"\nsentences = [\n"fine",\n"(open"]', /^pika.toml:5: commands\[1\].sentences\[2\]: /],
  ['[[commands]]\nname = "a"\nsentences = ["a"]\nset = [{ device = "TV" }]', /^pika.toml:4: .*no device called "TV"/],
  ["[__proto__]\npolluted = 1", /^pika.toml:1: __proto__: unknown key/],
  [`a = ${"[".repeat(5000)}${"]".repeat(5000)}`, /nested more than 20/],
  ["#".repeat(3_000_000), /larger than 2 MB/],
  ["{\\rtf1 room", /not plain text/],
  [Buffer.from('\nroom = "Küche"', "latin1"), /^pika.toml:2: .*not UTF-8/],
])("mistake %# is named with its file, line and key", (content, message) => {
  expect(errorOf(content).message).toMatch(message);
});

test.each([
  "[ask]\napi_key = sk-SECRET",
  '[ask]\napi_kye = "sk-SECRET"',
  '[ask]\napi_key = ["sk-SECRET"]',
  '[ask]\napi_key = "sk-SECRET',
])("a key never shows in an error (%#)", (content) => {
  const { message, hint } = errorOf(content);
  expect(`${message} ${hint}`).not.toContain("SECRET");
});

test("a damaged file is read or refused with its name, and never crashes the reader", () => {
  const edit = fc.tuple(
    fc.nat(TEXT.length),
    fc.nat(3),
    fc.oneof(fc.constantFrom(..."[]{}=.,#\"'“”\n\\\0"), fc.string({ unit: "binary" })),
  );
  const property = fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
    try {
      read(edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), TEXT));
    } catch (error) {
      expect(error).toBeInstanceOf(PikaError);
      expect(error.message).toMatch(/^pika\.toml:\d+: /);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test("a missing file, a folder and an endless file are each refused with the cause", async () => {
  await expect(loadSettings(join(scratchFolder(), "none.toml"))).rejects.toThrow("no settings file");
  await expect(loadSettings(scratchFolder())).rejects.toThrow("it is a folder");
  await expect(loadSettings("/dev/zero")).rejects.toThrow("larger than 2 MB");
});

test("a model's path counts from the settings file", () => {
  expect(parseSettings('ask.local_model = "llm/a.gguf"', "/etc/pika/pika.toml").ask.local_model).toBe(
    "/etc/pika/llm/a.gguf",
  );
});

test("the first file loads, also with every example switched on", () => {
  expect(new Set(read(starterSettings()).devices.map(({ kind }) => kind))).toEqual(new Set(DEVICE_KINDS));
  const all = read(starterSettings().replace(/^# (?=\[|\w+ = )/gm, ""));
  expect([all.devices.length, all.commands.length, all.ask.model]).toEqual([14, 1, "llama3.2"]);
});

test("every key is described, and the reference page is current (npm run docs)", async () => {
  expect(allKeys().filter(({ description }) => !description)).toEqual([]);
  expect(await Bun.file(join(ROOT, "docs/settings.md")).text()).toContain(keysAsMarkdown());
});
