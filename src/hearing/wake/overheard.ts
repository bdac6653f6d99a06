import type { Heard, Wake } from "../../../machines/events.ts";
import type { Understand } from "../weigh.ts";

/** Only what follows a sure phrase is known to be meant for Pika. Anything else may not reach a server. */
export async function overheard(heard: Heard, wake: Wake, understand: Understand): Promise<Heard> {
  if (wake.by === "phrase" && !wake.doubtful) return heard;
  const { phrase = "" } = wake;
  let decision = heard.decision ?? (await understand(""));
  // Over a bell, the word that was spotted is surer than the rest.
  const goesOnFromWord = decision.route === "act" && decision.text.toLowerCase().startsWith(phrase);
  if (wake.by === "bell" && !goesOnFromWord) decision = await understand(phrase);
  if (wake.doubtful && decision.route === "act") decision = await understand(decision.text, true);
  const isAllowed = decision.route === "clarify" || (decision.route === "act" && !wake.doubtful);
  return isAllowed ? { text: decision.text, decision, overheard: true } : { text: "" };
}
