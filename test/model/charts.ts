import { pikaMachine, statusOf } from "../../machines/pika.ts";
import { DRIVERS } from "../../machines/status.ts";
import { pikaOracle } from "./oracles/pika.ts";
import { OUTPUTS, PAYLOADS } from "./samples.ts";

function observePika(snapshot) {
  const { decision: _, reply, fault, troubles, ...status } = statusOf(snapshot);
  const { id: _id, ...shown } = reply ?? {};
  return {
    ...status,
    reply: reply && shown,
    fault: fault?.code,
    troubles: Object.fromEntries(Object.entries(troubles).map(([part, { code }]) => [part, code])),
    awaits: snapshot.value.question.awaits,
  };
}

/**
 * Each chart, with its oracle and its sample events. The product of all of Pika's regions has millions of states, so
 * each walk moves only regions that bear on each other, and tells states apart by them and by what their guards read.
 */
export const CHARTS = [
  {
    machine: pikaMachine,
    input: { volume: 70, muted: false },
    oracle: pikaOracle,
    observe: observePika,
    payloads: PAYLOADS,
    outputs: OUTPUTS,
    walks: [
      { regions: ["talk", "models"] },
      {
        regions: ["talk", "reply", "question"],
        reads: ({ reply, notices }) => [reply?.complete, reply?.shownWords > 0, notices.length > 0],
      },
      { regions: ["bell", "talk", "sound"], reads: ({ bells, muted }) => [bells.length > 0, muted] },
      { regions: ["talk", "conversation"] },
      { regions: ["delayed"] },
      { regions: ["screen", "models", "bell"], reads: ({ timers }) => [timers.length] },
      ...DRIVERS.map((driver) => ({ regions: [`drivers.${driver}`] })),
    ],
  },
];
