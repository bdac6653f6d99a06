import { expect, test } from "bun:test";
import fc from "fast-check";
import { argumentsOf, CallPieces } from "../../src/llm/tool-calls.ts";

function joined(pieces) {
  const calls = new CallPieces();
  for (const piece of pieces) calls.add([piece]);
  return calls.calls().map((call) => [call.name, call.arguments]);
}

test("calls come out whole, however their fragments are cut and interleaved", () => {
  const property = fc.property(fc.array(fc.array(fc.string(), { maxLength: 5 }), { maxLength: 4 }), (calls) => {
    const heads = calls.map((_, index) => ({ index, id: `c${index}`, function: { name: `tool${index}` } }));
    const rest = [0, 1, 2, 3, 4].flatMap((at) =>
      calls.map((parts, index) => ({ index, function: { arguments: parts[at] } })),
    );
    expect(joined([...heads, ...rest])).toEqual(calls.map((parts, index) => [`tool${index}`, parts.join("")]));
  });
  fc.assert(property, { seed: 15 });
});

test.each([
  ["no index and no id", {}, {}],
  ["one index for all", { index: 0, id: "a" }, { index: 0, id: "b" }],
])("whole calls with %s stay apart", (_, first, second) => {
  const pieces = [first, second].map((head, n) => ({ ...head, function: { name: "dim", arguments: { n } } }));
  expect(joined(pieces)).toEqual([
    ["dim", '{"n":0}'],
    ["dim", '{"n":1}'],
  ]);
});

test("arguments are an object or nothing, whatever was written", () => {
  const property = fc.property(fc.oneof(fc.string(), fc.json()), (written) => {
    expect(JSON.stringify(argumentsOf(written) ?? {})).toStartWith("{");
  });
  fc.assert(property, { seed: 15 });
});

test("an endless call is refused", () => {
  expect(() => joined(Array(200).fill({ index: 0, function: { arguments: "x".repeat(100) } }))).toThrow("too much");
});
