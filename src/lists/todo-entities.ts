/** Home Assistant's to-do lists. */
import { z } from "zod";
import type { HomeAssistantServices } from "../home/device.ts";

/** `TodoListEntityFeature.UPDATE_TODO_ITEM`. */
const CAN_UPDATE = 4;

const response = z.record(
  z.string(),
  z.object({ items: z.array(z.object({ summary: z.string(), uid: z.string().nullish() })) }),
);

export interface TodoEntity {
  name: string;
  /** Those that are still open. */
  items(signal: AbortSignal): Promise<string[]>;
  add(item: string, signal: AbortSignal): Promise<unknown>;
  tickOff(items: string[], signal: AbortSignal): Promise<void>;
}

export function todoEntities(homeAssistant: HomeAssistantServices | undefined): TodoEntity[] {
  if (!homeAssistant) return [];
  return homeAssistant.entities("todo").map(({ id, name, attributes }) => {
    const call = (service: string, data: object, signal: AbortSignal): Promise<unknown> =>
      homeAssistant.call("todo", service, { entity_id: id, ...data }, signal);
    const open = async (signal: AbortSignal) =>
      response.parse(await call("get_items", { status: ["needs_action"] }, signal))[id]?.items ?? [];
    return {
      name,
      items: async (signal) => (await open(signal)).map(({ summary }) => summary),
      add: (item, signal) => call("add_item", { item }, signal),
      async tickOff(items, signal) {
        const canUpdate = Number(attributes.supported_features) & CAN_UPDATE;
        // By its text, Home Assistant could pick an item that was ticked off last week.
        for (const { summary, uid } of (await open(signal)).filter(({ summary }) => items.includes(summary))) {
          const item = uid ?? summary;
          await (canUpdate
            ? call("update_item", { item, status: "completed" }, signal)
            : call("remove_item", { item }, signal));
        }
      },
    };
  });
}
