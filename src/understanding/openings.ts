import type { Action } from "../../machines/decision.ts";
import { action } from "../actions/skill.ts";
import type { Sentence } from "../slots/sentence.ts";
import { readScheduled } from "../slots/timing.ts";
import { findSlots, type Reading } from "./filling.ts";
import { merged, type Plan } from "./plan.ts";
import { onSchedule } from "./scheduling.ts";

/** What a skill makes of a sentence by its opening alone, or as the words that `waiting` has asked for. */
export function readOpening(sentence: Sentence, reading: Reading, waiting?: Action): Plan | undefined {
  const { catalogue } = reading;
  const opened = catalogue.skills.map((skill) => skill.opens?.(sentence, reading, waiting)).find(Boolean);
  if (!opened) return undefined;
  const { intent, slots, targets } = opened.action;
  const types = Object.entries(catalogue.get(intent)?.slots ?? {});
  const scheduled = opened.when && catalogue.get(intent)?.later && readScheduled(opened.when);
  const now = { actions: [opened.action] };
  const later = scheduled && onSchedule(now, scheduled, catalogue);
  if (later || !opened.when) return later || now;
  const [sets, remarks] = findSlots(types, opened.when, reading);
  return merged([...remarks, { actions: sets.map((found) => action(intent, { ...found, ...slots }, targets)) }]);
}

/** Cuts "turn on the lamp and tell everyone to ..." where such an opening starts, as the rest must stay whole. */
export function cutAtOpening(sentence: Sentence, reading: Reading): [before: Sentence, ...opened: Sentence[]] {
  const isJoint = (at: number): boolean => sentence.isAt(at, "sentence.joint");
  const at = sentence.tokens.findIndex(
    ({ afterPause }, at) => at > 0 && (afterPause || isJoint(at - 1)) && readOpening(sentence.slice(at), reading),
  );
  const end = sentence.tokens.findLastIndex((_, index) => index < at && !isJoint(index)) + 1;
  return end > 0 ? [sentence.slice(0, end), sentence.slice(at)] : [sentence];
}
