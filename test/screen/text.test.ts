import { expect, test } from "bun:test";
import fc from "fast-check";
import { drawable, LARGE, SMALL } from "../../src/screen/font.ts";
import { shorten, widthOf, wrap } from "../../src/screen/text.ts";

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => String.fromCodePoint(first + i));
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 300 });
const anyText = fc.oneof(fc.string({ unit: "binary", maxLength: 100 }), fc.lorem({ maxCount: 40 }), fc.string());

test("every ASCII character and Latin-1 letter has a shape of its own", () => {
  const characters = [...range(0x21, 0x7e), ...range(0xc0, 0xff), ..."°‘’“”€…�"];
  const shapes = new Map();
  for (const character of characters) {
    const shape = SMALL.glyph(character).pixels.join("");
    expect(drawable(character)).toBe(character);
    expect(shapes.get(shape), character).toBeUndefined();
    shapes.set(shape, character);
  }
});

test("nothing in Latin-1 is drawn as a box", () => {
  expect(drawable(range(0, 0xff).join(""))).not.toContain("�");
});

test.each([
  ["−5 °C", "-5 °C"],
  ["2½ cups", "2 1/2 cups"],
  ["CO₂ ﬁlter™", "CO2 filterTM"],
  ["cafe\u0301", "café"],
  ["a\n\tb\u200b\x07", "a b"],
  ["Yes 👍🏽 sir", "Yes sir"],
  ["東京", "��"],
])("%j is drawn as %j", (text, drawn) => {
  expect(drawable(text)).toBe(drawn);
});

test("wrapped lines fit, and lose nothing", () => {
  check(anyText, fc.integer({ min: 30, max: 128 }), fc.constantFrom(SMALL, LARGE), (text, width, font) => {
    const lines = wrap(text, width, font);
    for (const line of lines) expect(widthOf(line, font)).toBeLessThanOrEqual(width);
    expect(lines.join("").replaceAll(" ", "")).toBe(drawable(text).replaceAll(" ", ""));
  });
});

test("a new word never moves the words before it", () => {
  check(fc.lorem({ maxCount: 40 }), fc.lorem({ maxCount: 1 }), (text, word) => {
    expect(wrap(`${text} ${word}`, 80).join("\n")).toStartWith(wrap(text, 80).join("\n"));
  });
});

test("a long path is broken after its punctuation", () => {
  expect(wrap("/boot/firmware/pika.toml", 80)).toEqual(["/boot/firmware/", "pika.toml"]);
});

test("shortened text fits, and shows that it was cut", () => {
  check(anyText, (text) => {
    const line = shorten(text, 60);
    expect(widthOf(line)).toBeLessThanOrEqual(60);
    if (line !== drawable(text)) expect(line).toEndWith("…");
  });
});
