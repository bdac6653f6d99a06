import { describe, expect, test } from "bun:test";
import { conversationAfter } from "../../machines/context.ts";
import { openSkills } from "./harness.ts";

/** From sentences to the last reply, through the real understanding and the real skills. */
export async function replyTo(understanding, pika, ...sentences) {
  let [conversation, reply] = [{ lastTargets: [] }, ""];
  for (const sentence of sentences) {
    const decision = await understanding.decide(sentence, conversation);
    const outcome =
      decision.route === "act" ? await pika.all(decision.actions, undefined, decision.confirmed) : undefined;
    conversation = conversationAfter(conversation, decision);
    if (outcome?.clarify) conversation = { ...conversation, openQuestion: outcome.clarify };
    reply = outcome?.reply ?? decision.question ?? decision.route;
  }
  return reply;
}

/** Each line is a conversation, with " > " between its presses, then " = " and the last reply. */
export function replies(understanding, title, lines, open = () => openSkills()) {
  describe(title, () => {
    test.each(lines.split("\n").map((line) => line.trim().split(" = ")))("%s", async (said, expected) => {
      await using pika = await open();
      expect(await replyTo(understanding, pika, ...said.split(" > "))).toBe(expected);
    });
  });
}
