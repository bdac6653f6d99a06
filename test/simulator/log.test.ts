import { expect, test } from "bun:test";
import { followApp } from "../../src/simulator/log.ts";
import { replyOf } from "../screen/scenes.ts";
import { idleStatus } from "../support/link.ts";

function follow(discreet) {
  const entries = [];
  const listeners = {};
  const app = {
    status: () => idleStatus({ modelsLoaded: false }),
    onStep: (step) => Object.assign(listeners, { step }),
    onTurn: (turn) => Object.assign(listeners, { turn }),
  };
  followApp(app, { discreet }, (entry) => entries.push(entry));
  return { entries, turn: listeners.turn, show: (changes) => listeners.step({ status: idleStatus(changes) }) };
}

function talkOfPasta({ turn, show }) {
  const actions = [{ intent: "start_timer", targets: [], slots: { name: "pasta" } }];
  turn({
    decision: { text: "a pasta timer", route: "act", actions },
    reply: "Pasta timer started.",
    interrupted: false,
  });
  show({ ringing: "Pasta timer", reply: replyOf("notice", "The pasta is done.") });
}

test("the simulator logs what was said", () => {
  const log = follow(false);
  talkOfPasta(log);
  expect(log.entries.map(({ message }) => message)).toEqual([
    "“a pasta timer” → Pasta timer started.",
    "Pika is ready.",
    "Ringing: Pasta timer",
    "The pasta is done.",
  ]);
});

test("the appliance logs that something happened, but not what was said", () => {
  const log = follow(true);
  talkOfPasta(log);
  expect(log.entries.map(({ message }) => message)).toEqual(["Press: act start_timer", "Pika is ready.", "Ringing."]);
  expect(JSON.stringify(log.entries)).not.toMatch(/pasta/i);
});

test("a trouble and a banner are logged once however often they recur, and a pairing code never", () => {
  const { entries, show } = follow(true);
  for (const progress of [0, 0.5, 1]) {
    show({
      troubles: { microphone: { code: "absent", message: "No microphone.", hint: "Plug one in." } },
      banners: { update: { title: "Updating", progress }, pairing: { title: "Pairing code", text: "123 456" } },
    });
  }
  show({});
  expect(entries.map(({ message }) => message)).toEqual([
    "Pika is ready.",
    "Updating",
    "No microphone. Plug one in.",
    "Working again: microphone.",
  ]);
});
