/** Text to a Decision, cheapest tier first. */
import type { Action, Conversation, Decision } from "../../machines/decision.ts";
import { readAnswer } from "./answers.ts";
import type { Guess } from "./classifier/head.ts";
import { weighGuesses } from "./classifier-tier.ts";
import { devicesSpokenOf, readFollowUp } from "./follow-ups.ts";
import type { Knowledge } from "./knowledge.ts";
import { FOR_BIGGER_MODEL, isForDevices, lackOf, settle, type Verdict } from "./questions.ts";
import { action, type Context, type Plan } from "./readers/reader.ts";
import { reworded } from "./rewording.ts";
import { afterRetraction, isProhibition, opensWithVerb, toClauses, withoutAddress, withoutRemark } from "./sentence.ts";
import { matchOwnerCommand, matchOwnerText, matchTemplate, splitByTemplates } from "./template-tier.ts";
import { type Token, toTokens } from "./tokens.ts";
import { textOf, toWords } from "./words.ts";

const MOST_CHARACTERS = 2000;
/** Only the owner's commands and lessons can be longer. */
const MOST_WORDS = 80;
const MOST_CLAUSES = 8;
/** A small LLM agrees too readily to be trusted with a guess that is more likely wrong than right. */
const WORTH_CONFIRMING = 0.5;

export interface Models {
  guess(tokens: readonly Token[]): Promise<Guess[]>;
  /** An LLM's reading; "failed" leaves the sentence to the other tiers. */
  consult?(tokens: readonly Token[], context: Context): Promise<Plan | undefined | "failed">;
  /** The LLM goes first, in place of the skills' templates and the classifier. */
  consultsFirst: boolean;
}

interface Found {
  plan: Plan;
  tier: Decision["tier"];
  confidence?: number;
}

const byTemplate = (plan: Plan | undefined): Found | undefined => plan && { plan, tier: "template" };

async function readClause(
  tokens: readonly Token[],
  knowledge: Knowledge,
  context: Context,
  models: Models,
): Promise<Found | undefined> {
  const match = (order: readonly Token[]): Plan | undefined =>
    matchOwnerCommand(order, knowledge) ?? matchTemplate(order, knowledge, context);
  const matched = byTemplate(match(tokens) ?? withoutRemark(tokens).map(match).find(Boolean));
  if (matched || isProhibition(tokens)) return matched;
  const weighed = weighGuesses(await models.guess(tokens), tokens, context);
  return weighed && { plan: weighed.plan, tier: "classifier", confidence: weighed.probability };
}

function joined(parts: Found[]): Found {
  const plans = parts.map(({ plan }) => plan);
  const all = [...new Map(plans.flatMap(({ actions }) => actions).map((one) => [JSON.stringify(one), one])).values()];
  // "Set an alarm and wake me at six" is one alarm.
  const isRestated = (one: Action): boolean =>
    !isForDevices(one) && Boolean(lackOf(one)) && all.some((other) => other.intent === one.intent && !lackOf(other));
  const shares = parts.flatMap(({ confidence }) => confidence ?? []);
  return {
    plan: {
      ...plans.find(({ actions }) => actions.some(lackOf)),
      actions: all.filter((one) => !isRestated(one)),
      doubtful: plans.some(({ doubtful }) => doubtful),
      unsure: plans.some(({ unsure }) => unsure),
      caveat: plans.find(({ caveat }) => caveat)?.caveat,
    },
    tier: shares.length ? "classifier" : "template",
    confidence: shares.length ? Math.min(...shares) : undefined,
  };
}

/** "In ten minutes, turn off the light and stop the fan" puts off both. */
function shareDelay(parts: Found[], first: readonly Token[]): void {
  const delay_seconds = parts[0]?.plan.actions[0]?.slots.delay_seconds;
  if (!delay_seconds || !first.slice(0, 3).some(({ kind }) => kind === "duration")) return;
  for (const one of parts.flatMap(({ plan }) => plan.actions)) one.slots = { delay_seconds, ...one.slots };
}

/** All the commands of a sentence are carried out, or none without a yes. */
async function readClauses(
  tokens: readonly Token[],
  knowledge: Knowledge,
  context: Context,
  models: Models,
): Promise<Found | undefined> {
  const clauses = splitByTemplates(tokens, knowledge) ?? toClauses(tokens);
  if (clauses.length > MOST_CLAUSES) return undefined;
  if (clauses.length < 2) return readClause(tokens, knowledge, context, models);
  const parts: Found[] = [];
  const unread: Token[][] = [];
  let { lastTargets } = context;
  for (const clause of clauses) {
    const found = await readClause(clause, knowledge, { ...context, lastTargets }, models);
    if (found) parts.push(found);
    else unread.push(clause);
    const targets = found?.plan.actions.flatMap((one) => one.targets) ?? [];
    if (targets.length) lastTargets = targets;
  }
  shareDelay(parts, clauses[0] ?? []);
  if (!unread.length) return joined(parts);
  // A part that asks for nothing is small talk around a command.
  if (!unread.some((clause) => opensWithVerb(clause) || isProhibition(clause)))
    return readClause(tokens, knowledge, context, models);
  const sure = parts.filter(
    ({ plan }) =>
      !plan.doubtful && !plan.unsure && !plan.actions.some(({ intent }) => /^(get_time|get_date|cancel)$/.test(intent)),
  );
  if (!sure.length) return undefined;
  const whole = joined(sure);
  return { ...whole, plan: { ...whole.plan, caveat: "I can only do part of that." } };
}

async function readSentence(
  tokens: readonly Token[],
  knowledge: Knowledge,
  context: Context,
  models: Models,
): Promise<Found | undefined> {
  if (models.consultsFirst && !isProhibition(tokens)) {
    const plan = await models.consult?.(tokens, context);
    if (plan !== "failed") return { plan: plan ?? { actions: [] }, tier: "llm" };
  }
  const found = await readClauses(tokens, knowledge, context, models);
  const isInDoubt =
    found?.plan.unsure && !found.plan.doubtful && !found.plan.caveat && !found.plan.actions.some(lackOf);
  if (!isInDoubt || (found.confidence ?? 0) < WORTH_CONFIRMING || models.consultsFirst || !models.consult) return found;
  // A small LLM is often wrong, so it can only settle a doubt by agreeing.
  const second = await models.consult(tokens, context);
  const agrees = typeof second === "object" && !second.doubtful && Bun.deepEquals(second.actions, found.plan.actions);
  return agrees ? { plan: second, tier: "llm" } : found;
}

export async function understand(
  text: string,
  conversation: Conversation,
  knowledge: Knowledge,
  models: Models,
): Promise<Verdict> {
  if (text.length > MOST_CHARACTERS) return FOR_BIGGER_MODEL;
  const heard = toWords(text);
  if (!heard.length) return { route: "ignore", tier: "none", actions: [] };
  const taught = [text, textOf(heard)].map((form) => knowledge.lessons.match(form)?.slots.means).find(Boolean);
  const sentence = taught === undefined ? text : `${taught}`;
  const words = taught === undefined ? heard : toWords(sentence);
  const owned = matchOwnerText(sentence, knowledge);
  if (words.length > MOST_WORDS) return owned ? settle(owned, "template") : FOR_BIGGER_MODEL;

  const followUp = owned ? undefined : readFollowUp(textOf(words), conversation);
  if (followUp) return settle(followUp, "template");

  const context: Context = { home: knowledge.home, lastTargets: devicesSpokenOf(conversation) };
  const said = toTokens(afterRetraction(words) ?? words, knowledge.home);
  const tokens = withoutAddress(said, knowledge.settings.name.toLowerCase());
  if (!tokens.length) return settle(owned ?? { actions: [action("cancel")] }, "template");
  const answer = conversation.openQuestion && readAnswer(tokens, conversation.openQuestion, knowledge, context);
  if (answer) return answer;

  const plain = reworded(tokens);
  const found =
    byTemplate(owned ?? matchOwnerCommand(tokens, knowledge) ?? matchOwnerCommand(plain, knowledge)) ??
    (await readSentence(plain, knowledge, context, models));
  if (!found?.plan.actions.length) return { ...FOR_BIGGER_MODEL, tier: found?.tier ?? "none" };
  return settle(found.plan, found.tier, found.confidence);
}
