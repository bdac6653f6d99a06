/** A tool call is trusted in nothing until it has been checked against the catalogue and the home. */

import type { Action, Slots } from "../../machines/decision.ts";
import type { ToolCall } from "../../machines/work.ts";
import { spokenEntries } from "../actions/reference.ts";
import { action } from "../actions/skill.ts";
import { deviceFinder } from "../home/names.ts";
import { argumentsOf } from "../llm/tool-calls.ts";
import { isAble } from "../slots/target-type.ts";
import type { Hands } from "./parts.ts";

/** The action that a call stands for, or else why it is refused, in words from which a model can mend it. */
export function readCall({ name, arguments: written }: ToolCall, { catalogue, home, mcp }: Hands): Action | string {
  const { language } = catalogue;
  const entry = spokenEntries(catalogue).find((it) => it.name === name);
  const outside = entry ? undefined : mcp?.find(name);
  const given = argumentsOf(written);
  if (!entry && !outside) return language.say("agent.no_such_tool", { name });
  if (!given) return language.say("agent.not_json");
  if (!entry) {
    const slots = { server: outside?.server, tool: outside?.tool, input: JSON.stringify(given) };
    return action(outside?.readOnly ? "read_tool" : "use_tool", slots);
  }

  const { targets = [], ...slots } = given;
  const [issue] = entry.schema.safeParse(slots).error?.issues ?? [];
  if (issue) return `${issue.path.join(".")} ${issue.message}`.trim();
  const find = deviceFinder(home.devices());
  const names = new Set<string>();
  for (const target of [targets].flat()) {
    const said = (typeof target === "string" ? target : JSON.stringify(target)).slice(0, 200);
    const found = find(said);
    const [device] = found;
    if (!device) return language.say("agent.no_such_device", { name: said });
    if (found.length > 1) {
      const choices = found.map((it) => it.name);
      return language.say("agent.several_devices", { name: said, choices: language.listed(choices, "or") });
    }
    if (!entry.targets || !isAble(device, entry.targets)) return language.say("targets.unable", { name: device.name });
    names.add(device.name);
  }
  const one = action(name, slots as Slots, [...names]);
  const lack = catalogue.lackOf(one);
  return lack ? language.say("acting.missing", { what: lack === "target" ? undefined : entry.needs?.[0] }) : one;
}
