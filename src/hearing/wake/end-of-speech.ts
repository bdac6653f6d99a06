/** With no button to let go, a recording ends when the speaker has been quiet for long enough. */
import type { Decision } from "../../../machines/decision.ts";
import { samplesIn } from "../../audio/samples.ts";

/** Speech that goes on for longer was hardly meant for Pika. */
export const LONGEST_HANDS_FREE = samplesIn(20);

const QUIET_SECONDS = { whole: 0.3, open: 0.75, unfinished: 1.1, nothing: 4 };

/** A list or a title may go on after any word. */
const endsInFreeText = ({ text, actions }: Decision): boolean =>
  Object.values(actions.at(-1)?.slots ?? {})
    .flat()
    .some((value) => typeof value === "string" && text.toLowerCase().includes(value.toLowerCase()));

/** How many samples of quiet end a recording that means `decision` so far. */
export function quietNeeded(decision: Decision | undefined): number {
  if (!decision || (decision.route === "ignore" && !decision.text)) return samplesIn(QUIET_SECONDS.nothing);
  if (decision.route !== "act") return samplesIn(QUIET_SECONDS.unfinished);
  return samplesIn(endsInFreeText(decision) ? QUIET_SECONDS.open : QUIET_SECONDS.whole);
}
