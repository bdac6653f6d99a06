import { expect, test } from "bun:test";
import { parseSettings } from "../../src/settings/load.ts";

const load = (list, sentence = "go {x}", more = "") =>
  parseSettings(`[[commands]]\nname = "go"\nsentences = ["${sentence}"]\nlists.x = ${list}\n${more}`, "pika.toml");

test.each([
  [["{ wildcard = false }"], "commands[1].lists.x: must be like"],
  [['[{ in = "a" }]'], "commands[1].lists.x: must be like"],
  [['["a", { in = "(a", out = 1 }]'], 'lists.x[2]: The command "go" has a bad template, "(a": nothing closes'],
  [["{ range = { from = 9, to = 1 } }"], "must count upwards"],
  [["{ range = { from = 1, to = 9, stepp = 2 } }"], 'did you mean "step"?'],
  [["{ range = { from = 1, to = 9999999 } }"], "range.to: must be at most 999999"],
  [['["a"]', "go {1..5,0.2}"], "a range is like {1..10}"],
  [["{ wildcard = true }", "[go] {x}"], "a wildcard needs a word beside it"],
  [["{ wildcard = true }", "go {x:name}"], 'a slot can\'t be called "name"'],
  [["{ wildcard = true }", "go {x}", 'http.url = "http://{x}.example/"'], "would let anyone choose the host"],
])("a bad list in the settings is refused with its cause (%#)", (parts, message) => {
  expect(() => load(...parts)).toThrow(message);
});

test("a rule may be a wildcard alone, and a wildcard may fill a URL's query", () => {
  const more = 'rules.any = "{x}"\nhttp.url = "http://shop.example/?q={x}"';
  expect(load("{ wildcard = true }", "go <any>", more).commands[0].lists).toEqual({ x: { wildcard: true } });
});
