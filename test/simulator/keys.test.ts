import { expect, test } from "bun:test";
import fc from "fast-check";
import { keyReader } from "../../src/simulator/keys.ts";

const space = (motion) => ({ type: "space", motion });
const text = (text) => ({ type: "text", text });
const control = (letter) => ({ type: "control", letter });

const EXAMPLES = [
  ["plain keys", " é\r\t\x7f", [space("press"), text("é"), { type: "enter" }, { type: "tab" }, { type: "backspace" }]],
  ["Ctrl-C", "\x03", [control("c")]],
  ["Up, in both of its forms", "\x1b[A\x1bOA", [{ type: "up" }, { type: "up" }]],
  ["keys with no use", "\x1b[C\x1b[3~\x1bOP\x1bx", []],
  ["a paste", "\x1b[200~ a\n\x03\x1b[201~ ", [text(" "), text("a"), text(" "), space("press")]],
  ["kitty: Space held", "\x1b[32;;32u\x1b[32;1:2;32u\x1b[32;1:3u", [space("press"), space("repeat"), space("release")]],
  ["kitty: Shift and a letter", "\x1b[57441;2u\x1b[97:65;2;65u\x1b[97:65;2:3u", [text("A")]],
  ["kitty: a letter without its text", "\x1b[97u\x1b[47:63;2u", [text("a"), text("?")]],
  ["kitty: a keypad digit", "\x1b[57400;129;49u", [text("1")]],
  ["kitty: Enter, once", "\x1b[13u\x1b[13;1:3u", [{ type: "enter" }]],
  ["kitty: Ctrl-C with Num Lock on", "\x1b[99;133u", [control("c")]],
  ["kitty: Ctrl-C on a Cyrillic keyboard", "\x1b[1089::99;5u", [control("c")]],
  ["kitty: all flags taken", "\x1b[?31u", [{ type: "abilities", releases: true }]],
  ["kitty: only the first flag taken", "\x1b[?1u", [{ type: "abilities", releases: false }]],
];

test.each(EXAMPLES)("reads %s, whole or a character at a time", (_, input, keys) => {
  expect(keyReader().read(input)).toEqual(keys);
  expect([...input].flatMap(keyReader().read)).toEqual(keys);
});

test("a lone ESC is the Escape key once input pauses", () => {
  const reader = keyReader();
  expect([...reader.read("\x1b"), ...reader.settle(), ...reader.read("a")]).toEqual([{ type: "escape" }, text("a")]);
});

test("no input types a control character, or stops Ctrl-C from working", () => {
  const piece = fc.oneof(
    fc.constantFrom("\x1b", "\x1b[", ";", ":", "u", "~", "?"),
    fc.nat().map(String),
    fc.string({ unit: "binary" }),
  );
  const holds = fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
    const keys = keyReader().read(`${pieces.join("")}\x03`);
    expect(keys.map((key) => key.text ?? "").join("")).not.toMatch(/\p{Cc}/u);
    expect(keys.at(-1)).toEqual(control("c"));
  });
  fc.assert(holds, { seed: 1, numRuns: 1000 });
});
