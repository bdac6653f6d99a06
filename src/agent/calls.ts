/** Makes one round of a model's calls through the executor, and keeps the record from which Pika speaks. */
import type { Jobs } from "../../machines/actors.ts";
import type { Action } from "../../machines/decision.ts";
import type { Outcome } from "../../machines/events.ts";
import { type CallRecord, MOST_ROUNDS } from "../../machines/work.ts";
import { askBack, askToConfirm, needsYes } from "../actions/questions.ts";
import type { Hands } from "./parts.ts";
import { readCall } from "./reading-calls.ts";

const MOST_CALLS = 16;
const MOST_RESULT_CHARACTERS = 4000;

/** Its result was written by someone other than the owner or Pika. */
export const isOutside = ({ action }: CallRecord): boolean =>
  action?.intent === "read_tool" || action?.intent === "use_tool";

export const resultsOf = (calls: CallRecord[]): string => [...new Set(calls.map(({ result }) => result))].join(" ");

const shortened = (text: string): string =>
  text.length > MOST_RESULT_CHARACTERS ? `${text.slice(0, MOST_RESULT_CHARACTERS - 1).toWellFormed()}…` : text;

export async function makeCalls(input: Jobs["tools"]["input"], hands: Hands, signal: AbortSignal): Promise<Outcome> {
  const { catalogue, settings, home } = hands;
  const { language } = catalogue;
  const { rounds: before = [], done: doneBefore = [] } = input.soFar?.work ?? {};
  const changes = ({ intent }: Action): boolean => catalogue.get(intent)?.risk !== "harmless";
  const done = [...doneBefore];
  let { undo } = input;

  const round = input.calls.map((call, at): CallRecord => {
    const read = at < MOST_CALLS ? readCall(call, hands) : language.say("agent.too_many_calls", { count: MOST_CALLS });
    if (typeof read === "string") return { ...call, status: "refused", result: shortened(read) };
    // A model that is stuck would otherwise start a dozen timers.
    const last = done.findLast(
      ({ intent, targets }) => read.targets.some((name) => targets.includes(name)) || intent === read.intent,
    );
    const isRepeat = read.targets.length > 0 ? Bun.deepEquals(last, read) : done.some((it) => Bun.deepEquals(it, read));
    if (isRepeat) return { ...call, status: "refused", result: language.say("agent.done_before"), action: read };
    return { ...call, status: "waits", result: "", action: read };
  });

  const asked = round.flatMap(({ status, action }) => (status === "waits" && action && changes(action) ? action : []));
  const situation = { catalogue, settings, undo, devices: new Map(home.devices().map((it) => [it.name, it])) };
  // What an outside tool returned may have talked the model into these.
  const isInDoubt = input.unsure || before.flat().some(isOutside);
  // The whole plan is judged, so that taking it call by call gets round no rule.
  const wantsYes = asked.length > 0 && (isInDoubt || needsYes([...done, ...asked], situation));
  let question: Outcome | undefined;
  if (wantsYes) {
    const actions = asked.map((one) => (done.length > 0 ? { ...one, continues: true } : one));
    question = askBack(askToConfirm(asked, situation), { actions, missing: "confirmation" });
  }

  for (const call of round) {
    const { action } = call;
    if (!action || call.status !== "waits" || (wantsYes && changes(action))) continue;
    const outcome = await hands.execute({ actions: [{ ...action, continues: done.length > 0 }], undo }, signal);
    call.result = shortened(outcome.reply);
    if (outcome.clarify && !question) {
      question = outcome;
      continue;
    }
    call.status = !outcome.ok || outcome.clarify ? "failed" : changes(action) ? "done" : "read";
    if (outcome.clarify) call.result = language.say("agent.not_all");
    if (outcome.clarify || !changes(action)) continue;
    done.push(action);
    undo = outcome.undo;
  }

  const rounds = [...before, round];
  const isFinal = Boolean(input.final) && !round.some(isOutside);
  const gaveUp = !isFinal && !question && rounds.length >= MOST_ROUNDS;
  const isTold = (action: Action): boolean => changes(action) || (isFinal && action.intent !== "read_tool");
  const told = rounds
    .flat()
    .filter(({ status, action }) => status !== "refused" && status !== "waits" && action && isTold(action));
  const leftOut = round.some(({ status, action }) => status === "refused" && !action);
  const reply = [
    resultsOf(told),
    leftOut && told.length > 0 && language.say("agent.not_all"),
    gaveUp && language.say("agent.gave_up"),
    isFinal && !question && told.length === 0 && language.say("acting.unknown_intent"),
    question?.reply,
  ];
  return {
    ok: !gaveUp && !(leftOut && (isFinal || told.length > 0)) && told.every(({ status }) => status !== "failed"),
    reply: reply.filter(Boolean).join(" "),
    clarify: question?.clarify,
    undo,
    work: { rounds, done, isOver: isFinal || question !== undefined },
  };
}
