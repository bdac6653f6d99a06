import { afterEach, expect, jest, test } from "bun:test";
import { spaceBar } from "../../src/simulator/space-bar.ts";

afterEach(() => jest.useRealTimers());

function keyboard() {
  jest.useFakeTimers();
  const events = [];
  const steps = [];
  const key = spaceBar({ gpio: () => ({}), send: ({ type }) => events.push(type), onStep: (step) => steps.push(step) });
  return {
    events,
    enter: (state) => steps[0]({ status: { state } }),
    /** Space arrives once before each of these pauses. */
    tap(...pauses) {
      for (const ms of pauses) {
        key("press");
        jest.advanceTimersByTime(ms);
      }
    },
  };
}

test("a key that repeats while held is one press, which ends with the repeats", () => {
  const { events, tap } = keyboard();
  tap(660, ...Array(50).fill(90));
  expect(events).toEqual(["button.pressed"]);
  tap(200);
  expect(events).toEqual(["button.pressed", "button.released"]);
});

test("after a recording has ended by itself, the next press starts one", () => {
  const { events, tap, enter } = keyboard();
  tap(1000);
  enter("RECORDING");
  enter("READY");
  tap(1000);
  expect(events).toEqual(["button.pressed", "button.released", "button.pressed"]);
});
