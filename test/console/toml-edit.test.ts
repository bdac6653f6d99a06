import { expect, test } from "bun:test";
import fc from "fast-check";
import { rewriteToml } from "../../src/settings/toml-edit.ts";
import { withValue } from "../../src/settings/tree.ts";

const HOME = `# My home
room = "Office"   # upstairs
mqtt.url = "mqtt://broker" # dotted

# The lamp
[[devices]]
name = 'Lamp' # cheap
aliases = [
  "one", # first
  "two", # second
]

# The fan
[[devices]]
name = "Fan"
kind = "fan" # loud

[[commands]]
name = "night"
http = { url = "http://a", method = "GET" } # inline
[commands.lists] # named
drink = ["tea"]
[[commands.set]]
device = "Lamp" # scene

[display]
address = 0x3C
# contrast = 10

# the end`;

const edited = (path, value, text = HOME) => rewriteToml(text, withValue(Bun.TOML.parse(text), path, value));
const commentsOf = (text) => text.match(/# [\w =]+$/gm).sort();

test("changes a value and nothing else", () => {
  expect(edited(["devices", 1, "kind"], "switch")).toBe(`${HOME.replace('"fan" #', '"switch" #')}\n`);
  expect(edited(["devices", 0, "aliases", 1], "2")).toBe(`${HOME.replace('"two"', '"2"')}\n`);
});

test("adds a key to its table, a device after the others, and a section at the end", () => {
  expect(edited(["clock"], "24h")).toContain('# dotted\nclock = "24h"\n\n# The lamp');
  expect(edited(["devices", 2], { name: "New" })).toContain('# loud\n\n[[devices]]\nname = "New"\n\n[[commands]]');
  expect(edited(["ask"], { model: "m" })).toEndWith('# the end\n\n[ask]\nmodel = "m"\n');
  expect(edited(["room"], "Hall", "# Intro\n\n# About ask\n[ask]\n")).toBe(
    '# Intro\nroom = "Hall"\n\n# About ask\n[ask]\n',
  );
});

test("takes a device out, and leaves the next one under its own comment", () => {
  const text = edited(["devices", 0], undefined);
  expect(text).toContain('# The fan\n[[devices]]\nname = "Fan"\nkind = "fan" # loud\n');
  expect(Bun.TOML.parse(text).devices).toEqual([{ name: "Fan", kind: "fan" }]);
});

function pathsIn(value, path = []) {
  if (typeof value !== "object") return [];
  const keys = Array.isArray(value) ? [...value.keys(), value.length] : [...Object.keys(value), "new", "a key"];
  return keys.flatMap((key) => [[...path, key], ...pathsIn(value[key] ?? 0, [...path, key])]);
}

test("any edits give the wanted values, and lose no comment", () => {
  const scalar = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.constantFrom('"""', "\\", "\x7f", "a\n[b]"),
    fc.integer(),
    fc.boolean(),
  );
  const table = fc.dictionary(fc.constantFrom("name", "kind", "a.b"), scalar, { noNullPrototype: true });
  const value = fc.oneof(fc.constant(undefined), scalar, fc.array(scalar), table, fc.array(table, { maxLength: 3 }));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(), value, fc.boolean()), { minLength: 1, maxLength: 5 }), (edits) => {
      let text = HOME;
      let values = Bun.TOML.parse(HOME);
      for (const [pick, next, savesNow] of edits) {
        const paths = pathsIn(values);
        values = withValue(values, paths[pick % paths.length], next);
        if (savesNow) text = rewriteToml(text, values);
      }
      text = rewriteToml(text, values);
      expect(Bun.TOML.parse(text)).toEqual(values);
      expect(commentsOf(text)).toEqual(commentsOf(HOME));
    }),
    { seed: 7, numRuns: 600 },
  );
});
