import { expect, test } from "bun:test";
import { History } from "../../src/console/history.ts";

const turnOf = (more) => ({ states: ["READY", "ACTING"], stageMs: {}, reply: "", interrupted: false, ...more });

test("an outcome that comes late is put into its own request, which keeps its place and is told again", async () => {
  const [history, told, outcome] = [new History(), [], { ok: true, reply: "Turned on Lamp." }];
  const lateOutcomes = [Promise.resolve(outcome), Promise.resolve(undefined)];
  for (const lateOutcome of lateOutcomes) history.addTurn(turnOf({ lateOutcome }), ({ id }) => told.push(id));
  await Promise.all(lateOutcomes);
  expect(told).toEqual([1, 2, 1]);
  expect(history.requests).toEqual([
    turnOf({ id: 1, time: expect.any(Number), outcome }),
    turnOf({ id: 2, time: expect.any(Number) }),
  ]);
});
