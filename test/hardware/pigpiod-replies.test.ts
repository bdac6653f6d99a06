import { expect, test } from "bun:test";
import { Duplex } from "node:stream";
import fc from "fast-check";
import { connectPigpiod } from "../../src/hardware/gpio/pigpiod-socket.ts";

const [READ, NOIB] = [3, 99];
const words = (...values) => Buffer.from(Int32Array.from(values).buffer);
const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

/** Asks for `reads` levels and then for reports, gets `bytes` in pieces of those sizes, and is hung up on. */
async function converse(reads, bytes, sizes) {
  const wire = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
  const [levels, losses] = [[], []];
  const daemon = { host: "pi", port: 8888, timeoutMs: 60_000 };
  const socket = connectPigpiod(daemon, ({ code }) => losses.push(code), wire);
  const asked = Array.from({ length: reads }, () => socket.command("READ", 21));
  asked.push(socket.openReports((reported) => levels.push(reported)));
  for (let at = 0, piece = 0; at < bytes.length; piece++) {
    const size = sizes[piece % sizes.length];
    wire.emit("data", bytes.subarray(at, at + size));
    at += size;
  }
  wire.emit("close");
  const results = await Promise.all(asked.map((result) => result.catch(({ code }) => code)));
  return { results, levels, losses };
}

test("replies and reports read the same however they are cut", async () => {
  const report = fc.record({ flags: fc.constantFrom(0, 0, 0x20, 0x40, 0x80), tick: fc.integer(), bits: fc.integer() });
  const property = fc.asyncProperty(fc.array(fc.integer()), fc.array(report), cuts, async (replies, reports, sizes) => {
    const bytes = Buffer.concat([
      ...replies.map((result) => words(READ, 21, 0, result)),
      words(NOIB, 0, 0, 7),
      ...reports.map(({ flags, tick, bits }, sequence) => words((flags << 16) | sequence, tick, bits)),
    ]);
    expect(await converse(replies.length, bytes, sizes)).toEqual({
      results: [...replies.map((result) => (result < 0 ? "gpio_failed" : result)), 7],
      levels: reports.filter(({ flags }) => flags === 0).map(({ bits }) => bits >>> 0),
      losses: ["gpio_unreachable"],
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("any bytes end each request, with a result only for a reply to that command", async () => {
  const piece = fc.oneof(fc.uint8Array({ maxLength: 20 }), fc.constantFrom(words(READ), words(READ, 21, 0, 1)));
  const property = fc.asyncProperty(fc.array(piece), cuts, async (pieces, sizes) => {
    const bytes = Buffer.concat(pieces);
    const { results, losses } = await converse(3, bytes, sizes);
    expect(losses).toEqual(["gpio_unreachable"]);
    for (const [index, result] of results.entries()) {
      if (typeof result === "number") expect(bytes.readUInt32LE(16 * index)).toBe(index < 3 ? READ : NOIB);
      else expect(result).toBeOneOf(["gpio_failed", "gpio_unreachable"]);
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 500 });
});
