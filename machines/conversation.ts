import { chart, type Signal } from "./setup.ts";

function lapsing(renewedBy: Signal["type"], forget: "forgetTargets" | "forgetCommand" | "forgetAnswers") {
  return chart.createStateConfig({
    initial: "NONE",
    on: { [renewedBy]: ".RECENT" },
    states: { NONE: { entry: forget }, RECENT: { after: { conversationLapse: "NONE" } } },
  });
}

export const conversation = chart.createStateConfig({
  description: 'What "it", "cancel that" and a further question refer to. Each lapses by its own clock',
  type: "parallel",
  // New settings may name another server, which must not learn what an earlier model was asked.
  on: { "models.outdated": { actions: "forgetAnswers" } },
  states: {
    targets: lapsing("devices.named", "forgetTargets"),
    command: lapsing("command.given", "forgetCommand"),
    answers: lapsing("answer.given", "forgetAnswers"),
  },
});
