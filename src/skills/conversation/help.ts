import type { ActionContext } from "../../actions/skill.ts";

const MOST_EXAMPLES = 3;

/** Examples with this home's own names, one for each kind that has any, those of Pika's room first. */
export function helpFor({ devices, settings, language, say }: ActionContext): string {
  const near = [...devices.values()].sort(
    (one, other) => Number(other.room === settings.room) - Number(one.room === settings.room),
  );
  const examples = language.section("help").flatMap(([kind, message]) => {
    const device = near.find((one) => one.kind === kind && !one.protect);
    return device ? `"${language.format(message, { name: device.name })}"` : [];
  });
  const own = settings.commands.slice(0, MOST_EXAMPLES).map(({ name }) => name);
  return say("conversation.help", {
    examples: language.listed(examples.slice(0, MOST_EXAMPLES), "or") || undefined,
    own: language.listed(own) || undefined,
  });
}
