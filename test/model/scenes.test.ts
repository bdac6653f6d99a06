import { afterEach, beforeEach, expect, test } from "bun:test";
import { createActor } from "xstate";
import { pressMachine } from "../../machines/press.ts";
import { PikaError } from "../../src/base/errors.ts";
import { runChart } from "./harness.ts";
import { decision } from "./samples.ts";

const chart = {};
beforeEach(async () => {
  Object.assign(chart, await runChart());
  expect(chart.status().state).toBe("STARTING");
  await chart.finish("loader");
});
afterEach(() => chart.stop());

async function say(route, more) {
  await chart.send("button.pressed");
  await chart.send("button.released");
  await chart.finish("recogniser", { text: "lamp on" });
  return chart.finish("classifier", decision(route, more));
}

/** What the classifier is told of the conversation, at a press with `text` that comes to nothing. */
async function conversationAt(text = "") {
  await chart.send("text.typed", { text });
  const { conversation } = chart.live("classifier")[0].input;
  await chart.finish("classifier", decision("ignore", { text }));
  await chart.finish("speaker");
  return conversation;
}

test("a command passes along the spine, and its reply stays for 5 s after the last word", async () => {
  const turns = [];
  chart.onTurn((turn) => turns.push(turn));
  await say("act");
  await chart.finish("skills", { ok: true, reply: "Turned on Lamp." });
  expect(turns).toMatchObject([
    { reply: "Turned on Lamp.", states: ["READY", "RECORDING", "TRANSCRIBING", "CLASSIFYING", "ACTING", "READY"] },
  ]);
  expect((await chart.pass(1000)).reply.shownWords).toBe(3);
  await chart.finish("speaker");
  expect((await chart.pass(4999)).reply.kind).toBe("done");
  expect(await chart.pass(1)).toMatchObject({ reply: undefined, heard: "" });
});

test("a button held for ever ends its recording at 60 s", async () => {
  await chart.send("button.pressed");
  expect((await chart.pass(59_999)).state).toBe("RECORDING");
  expect((await chart.pass(1)).state).toBe("TRANSCRIBING");
});

test("a recogniser that hangs is a named fault, and the next press works", async () => {
  await chart.send("button.pressed");
  await chart.send("button.released");
  expect(await chart.pass(120_000)).toMatchObject({ state: "READY", fault: { code: "hearing_timeout" } });
  expect(await say("act")).toMatchObject({ state: "ACTING", fault: undefined });
});

test("Pika's own errors keep their words, and others are named after the stage", async () => {
  await say("ask");
  expect((await chart.fail("asker", new PikaError("ask_refused", "The key was refused."))).reply.text).toBe(
    "The key was refused.",
  );
  await say("act");
  expect((await chart.fail("skills")).fault).toEqual({
    code: "acting_failed",
    message: "The command failed.",
    hint: "broken",
  });
});

test("an answer shows word by word as it streams, and a press aborts it", async () => {
  await say("ask");
  const [asker] = chart.live("asker");
  asker.link.send({ type: "answer.grew", text: "It is Paris" });
  expect(chart.status().reply).toMatchObject({ shownWords: 1, complete: false });
  expect((await chart.pass(60_000)).reply.shownWords).toBe(3);
  await chart.send("button.pressed");
  expect(asker.link.signal.aborted).toBe(true);
});

test("the next press is told of an open question, until it lapses; and of the last command, for five minutes", async () => {
  await say("act");
  await say("clarify");
  const last = { lastTargets: ["Lamp"], lastActions: decision("act").actions };
  expect(await conversationAt()).toEqual({ ...last, openQuestion: decision("clarify") });
  await chart.pass(20_000);
  expect(await conversationAt()).toEqual(last);
  await chart.pass(305_000);
  expect(await conversationAt()).toEqual({ lastTargets: [] });
});

test("a yes counts only as the next thing said, though silence leaves the question open", async () => {
  await say("clarify", { missing: "confirmation" });
  await conversationAt("");
  expect((await conversationAt("mum, where are my keys")).openQuestion).toMatchObject({ missing: "confirmation" });
  expect((await conversationAt("yes")).openQuestion).toBeUndefined();
});

test("a question does not lapse while it is being answered", async () => {
  await say("clarify");
  await chart.finish("speaker");
  await chart.pass(19_000);
  await chart.send("button.pressed");
  await chart.pass(30_000);
  expect((await conversationAt("the lamp")).openQuestion).toBeDefined();
});

test.each([
  ["a notice", () => chart.send("notice.posted", { text: "Hello" })],
  ["a question", () => say("ask").then(() => chart.finish("asker", "Paris."))],
  ["a command for no device", () => say("act", { actions: [{ intent: "get_time", targets: [], slots: {} }] })],
])('"it" lapses five minutes after the last command for a device, with %s in between', async (_, between) => {
  await say("act");
  await chart.finish("skills", { ok: true, reply: "Done." });
  await chart.finish("speaker");
  await chart.pass(240_000);
  await between();
  await chart.pass(59_999);
  expect((await conversationAt()).lastTargets).toEqual(["Lamp"]);
  await chart.pass(1);
  expect((await conversationAt()).lastTargets).toEqual([]);
});

test("the model is told the last four answers, until five minutes pass with none or the settings change", async () => {
  async function earlierAt(text) {
    await say("ask", { text });
    const { earlier } = chart.live("asker")[0].input;
    await chart.finish("asker", "Paris.");
    return earlier.map(({ question }) => question).join("");
  }
  for (const text of "abcde") await earlierAt(text);
  await chart.pass(299_999);
  expect(await earlierAt("f")).toBe("bcde");
  await chart.pass(300_000);
  expect(await earlierAt("g")).toBe("");
  await chart.send("models.outdated");
  expect(await earlierAt("h")).toBe("");
});

test("a notice that waits comes after the command's reply", async () => {
  await say("act");
  await chart.send("notice.posted", { text: "You missed an alarm." });
  expect(await chart.finish("skills", { ok: true, reply: "Done." })).toMatchObject({ reply: { text: "Done." } });
  expect((await chart.finish("chime")).sounding).toBe("reply");
  await chart.finish("speaker");
  expect((await chart.pass(6000)).reply).toMatchObject({ kind: "notice", text: "You missed an alarm." });
  expect((await chart.finish("chime")).sounding).toBe("notice");
});

test.each([
  ["a press", () => chart.send("button.pressed")],
  ["its time-out", () => chart.pass(60_000)],
])("a command that is stopped by %s still tells its turn what it did", async (_, stop) => {
  const turns = [];
  chart.onTurn((turn) => turns.push(turn));
  await say("act");
  const [skills] = chart.live("skills");
  await stop();
  const status = chart.status();
  skills.resolve({ ok: true, reply: "Turned on Lamp." });
  expect(await turns[0].lateOutcome).toEqual({ ok: true, reply: "Turned on Lamp." });
  expect(chart.status()).toBe(status);
});

test("a question comes between the last command and the next press", async () => {
  await say("act");
  await chart.send("text.typed", { text: "" });
  await chart.finish("classifier", decision("ask"));
  await chart.send("text.typed", { text: "" });
  expect(chart.live("classifier")[0].input.conversation).toEqual({ lastTargets: ["Lamp"] });
});

test("the steps of an actor's own chart follow the step that set them off, and its states go when it ends", async () => {
  const steps = [];
  await chart.send("button.pressed");
  const { link } = chart.live("recogniser")[0];
  const press = createActor(pressMachine, { inspect: link.inspect }).start();
  link.watch(({ state }) => state === "TRANSCRIBING" && press.send({ type: "press.ended", midWord: false }));
  chart.onStep(({ event, active }) => steps.push([event, active.findLast((id) => id.startsWith("press.sound."))]));
  await chart.pass(0);
  await chart.send("button.released");
  await chart.finish("recogniser", { text: "" });
  expect(steps).toEqual([
    ["xstate.init", "press.sound.OPEN.HELD"],
    ["button.released", "press.sound.OPEN.HELD"],
    ["press.ended", "press.sound.OPEN.CLOSING"],
    ["xstate.done.actor.recogniser", undefined],
  ]);
});

test("a bell waits for the recording's end, rings until a press, and the next reply is heard", async () => {
  await chart.send("button.pressed");
  expect((await chart.send("bell.due", { label: "Tea timer" })).ringing).toBeUndefined();
  await chart.send("button.released");
  expect((await chart.finish("recogniser", { text: "" })).ringing).toBe("Tea timer");
  expect(await say("ask")).toMatchObject({ ringing: undefined, justSilenced: true, speaking: true });
});

test("a tap that only stops the bell gets no reply", async () => {
  await chart.send("bell.due", { label: "Tea timer" });
  expect(await say("ignore")).toMatchObject({ state: "READY", ringing: undefined, reply: undefined });
});

test("a bell that nobody stops ends after three minutes", async () => {
  await chart.send("bell.due", { label: "Tea timer" });
  expect((await chart.pass(179_999)).ringing).toBe("Tea timer");
  expect((await chart.pass(1)).ringing).toBeUndefined();
});

test("a press does not cancel a delayed command, whose failure is told once Pika is free", async () => {
  await chart.send("delayed.due", { actions: decision("act").actions });
  await chart.send("button.pressed");
  expect((await chart.finish("skills", { ok: false, reply: "Lamp didn't answer." })).reply).toBeUndefined();
  await say("ignore");
  await chart.finish("speaker");
  expect((await chart.pass(5000)).reply).toMatchObject({ kind: "notice", text: "Lamp didn't answer." });
});

test("left alone the screen dims and goes off, even while a driver keeps failing; a press wakes it and records", async () => {
  expect((await chart.pass(60_000)).screen).toBe("dimmed");
  expect(await chart.fail("microphone")).toMatchObject({
    screen: "awake",
    troubles: { microphone: { code: "microphone_failed" } },
  });
  for (let minutes = 0; minutes < 10; minutes++) {
    await chart.pass(60_000);
    await chart.fail("microphone");
  }
  expect((await chart.pass(2000)).screen).toBe("asleep");
  chart.live("microphone")[0].link.ready();
  expect(chart.status().troubles).toEqual({});
  expect(await chart.send("button.pressed")).toMatchObject({ screen: "awake", state: "RECORDING" });
});
