import { addBooking, addTimer, changeAgenda } from "../../actions/later.ts";
import { type ActionContext, failure, type Result } from "../../actions/skill.ts";
import { duration } from "../../slots/durations.ts";
import type { SlotType } from "../../slots/slot-type.ts";

const SNOOZE_SECONDS = 9 * 60;

/** "Snooze for five" is in minutes. */
export const snoozeLength: SlotType<number> = {
  ...duration,
  find: (sentence, earlier) => duration.find?.(sentence.with(sentence.tokens, true), earlier) ?? {},
};

/** A reminder comes back as a reminder, and an alarm or a timer as a timer. */
export async function snooze(asked: number | undefined, context: ActionContext): Promise<Result> {
  const { agenda, language, say } = context;
  const rung = agenda.lastRung();
  const seconds = asked ?? SNOOZE_SECONDS;
  if (!rung) return failure(say("timers.nothing_rang"));
  return changeAgenda(context, (desk) => {
    const { entries } = desk;
    const name = rung.name ?? say("timers.snooze_name");
    // A second snooze takes the place of the first.
    const isEarlier = ({ endsAt = 0 }, length: number): boolean => endsAt - length >= rung.at;
    if (rung.kind === "reminder") {
      entries.bookings = entries.bookings.filter((one) => one.text !== name || one.everySeconds || !one.endsAt);
      entries.unheard = entries.unheard.filter(({ text }) => text !== name);
      addBooking(desk, { in_seconds: seconds }, { text: name });
    } else {
      entries.timers = entries.timers.filter((one) => one.name !== name || !isEarlier(one, one.totalSeconds * 1000));
      addTimer(desk, seconds, { name });
    }
    return say("timers.snoozed", { length: language.duration(seconds) });
  });
}
