/** Puts the time that a sentence names on the commands that were read from the rest of it. */
import type { Catalogue } from "../actions/catalogue.ts";
import type { Sentence } from "../slots/sentence.ts";
import type { Scheduled } from "../slots/timing.ts";
import { namesDay, packed, repeats, unpacked } from "../slots/when.ts";
import { spansOf } from "../slots/when-reading.ts";
import type { Plan } from "./plan.ts";

/** Nothing, unless each action takes such a time. */
export function onSchedule(
  plan: Plan,
  { timings, caveat, doubtful }: Scheduled,
  catalogue: Catalogue,
): Plan | undefined {
  const fits = plan.actions.every(
    ({ intent, slots }) =>
      !slots.delay_seconds && Object.keys(timings[0] ?? {}).every((slot) => catalogue.get(intent)?.slots[slot]),
  );
  if (!fits || plan.actions.length === 0) return undefined;
  const actions = timings.flatMap((timing) =>
    plan.actions.map((one) => ({ ...one, slots: { ...one.slots, ...timing } })),
  );
  return { ...plan, actions, caveat: plan.caveat ?? caveat, doubtful: plan.doubtful || doubtful };
}

/** "At ten, lock up and turn the lights off" puts off both. With the time elsewhere, Pika asks whether it read it right. */
export function shareSchedule(plans: Plan[], first: Sentence, catalogue: Catalogue): void {
  const timed = plans.flatMap((plan) => plan.actions).filter(({ slots }) => slots.scheduled_for);
  const whens = timed.flatMap(({ slots }) => unpacked(slots.scheduled_for ?? "") ?? []);
  if (!whens[0]) return;
  const isLeading = spansOf(first, "when.phrase")[0]?.[0] === 0;
  const days = whens.find((when) => when.days)?.days;
  for (const plan of plans) {
    for (const { intent, targets, slots } of plan.actions) {
      const own = unpacked(slots.scheduled_for ?? "");
      if (own && days && !repeats(own) && !namesDay(own)) slots.scheduled_for = packed({ ...own, days });
      if (own?.either_half && days) plan.doubtful = true;
      // In "turn it on and turn it off at ten", the first part is for now.
      const isUndoneLater = !isLeading && timed.some((one) => `${one.targets}` === `${targets}`);
      if (own || slots.delay_seconds || isUndoneLater) continue;
      const canWait = Boolean(catalogue.get(intent)?.later);
      if (canWait) slots.scheduled_for = packed(whens[0]);
      plan.doubtful ||= canWait !== isLeading;
    }
  }
}
