import { describe, expect, test } from "bun:test";
import { joinWakeContest } from "../../src/integrations/wake-contest.ts";
import { eventually, lacks, settingsFrom } from "../support/basics.ts";
import { closedPort, startMosquitto } from "../support/mosquitto.ts";

function pikasOn(url, count) {
  const stopper = new AbortController();
  const { mqtt } = settingsFrom(`mqtt.url = "${url}"`);
  const all = Array.from({ length: count }, () => joinWakeContest(mqtt, stopper.signal, 700));
  return { all, [Symbol.dispose]: () => stopper.abort() };
}

test("with the broker away, each Pika answers by itself", async () => {
  using pikas = pikasOn(`mqtt://127.0.0.1:${closedPort()}`, 2);
  expect(await Promise.all(pikas.all.map((contend) => contend("hey robin", 1)))).toEqual([true, true]);
});

describe.skipIf(lacks("mosquitto"))("on one broker", () => {
  test("the best answers; just one does after a tie or a late claim; and another phrase is no rival", async () => {
    await using broker = await startMosquitto();
    const witness = await broker.client(["pika/wake"]);
    using pikas = pikasOn(broker.url, 3);
    const [a, b, c] = pikas.all;
    const count = (says) => witness.heard.filter(({ text }) => text.includes(`"${says}"`)).length;
    await eventually(() => count("hello") === 3 && count("here") >= 3);
    for (const junk of ["", "{", "null", '{"id":1}', "x".repeat(5000)])
      await witness.publishAsync("pika/wake", junk, { qos: 1 });

    const [best, tie] = await Promise.all([
      Promise.all([a("hey robin", 10), b("Hey, Robin", 20), c("marmalade", 1)]),
      Promise.all([a("tied", 5), b("tied", 5)]),
    ]);
    expect([best, tie.toSorted()]).toEqual([
      [false, true, true],
      [false, true],
    ]);
    expect([await a("late", 1), await b("late", 30)]).toEqual([true, false]);
  });
});
