import { afterEach, beforeEach, expect, test } from "bun:test";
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

async function say(route) {
  await chart.send("button.pressed");
  await chart.send("button.released");
  await chart.finish("recogniser", { text: "lamp on" });
  return chart.finish("classifier", decision(route));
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
  const conversationNow = async () => {
    await chart.send("text.typed", { text: "" });
    const { conversation } = chart.live("classifier")[0].input;
    await chart.finish("classifier", decision("ignore"));
    await chart.finish("speaker");
    return conversation;
  };
  await say("act");
  await say("clarify");
  const last = { lastTargets: ["Lamp"], lastActions: decision("act").actions };
  expect(await conversationNow()).toEqual({ ...last, openQuestion: decision("clarify") });
  await chart.pass(20_000);
  expect(await conversationNow()).toEqual(last);
  await chart.pass(305_000);
  expect(await conversationNow()).toEqual({ lastTargets: [] });
});

test("a question comes between the last command and the next press", async () => {
  await say("act");
  await chart.send("text.typed", { text: "" });
  await chart.finish("classifier", decision("ask"));
  await chart.send("text.typed", { text: "" });
  expect(chart.live("classifier")[0].input.conversation).toEqual({ lastTargets: ["Lamp"] });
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
  await chart.send("errand.due", { actions: decision("act").actions });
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
