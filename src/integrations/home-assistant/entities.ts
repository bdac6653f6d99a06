import { codeOf } from "../../base/errors.ts";
import { type Entity, isOfFirstRelease, MAX_IMPORTED, nameIn, rankOf } from "../imported.ts";
import { type Fields, fieldsOf, listOf, textOf } from "../json.ts";
import type { HomeAssistantSettings } from "../settings.ts";
import type { Shown } from "./domain.ts";
import { domainNameOf, domainOf } from "./domains.ts";
import type { Socket } from "./socket.ts";

const MAX_ALIASES = 50;

/** From 2026 on, a null among them stands for the entity's own name. */
const aliasesIn = ({ aliases }: Fields): string[] =>
  listOf(aliases)
    .flatMap((alias) => nameIn(alias) ?? [])
    .slice(0, MAX_ALIASES);

function indexBy(list: unknown, key: string): (id: unknown) => Fields {
  const index = new Map(listOf(list).map((entry) => [fieldsOf(entry)[key], fieldsOf(entry)]));
  return (id) => (id ? index.get(id) : undefined) ?? {};
}

/** For what an older Home Assistant lacks, or keeps from users who are not administrators. */
export function unlessUnavailable(error: unknown): undefined {
  if (codeOf(error) !== "unknown_command" && codeOf(error) !== "unauthorized") throw error;
}

/** The devices among `states`, with what the registries say of them. */
export async function describeEntities(
  socket: Socket,
  states: Map<string, Shown>,
  { import: which, kinds }: HomeAssistantSettings,
): Promise<Entity[]> {
  const ids = [...states.keys()].filter(domainOf).sort();
  const ask = (type: string, fields?: Fields): Promise<unknown> =>
    socket.call({ type, ...fields }).catch(unlessUnavailable);
  const [entries, devices, areas, floors, exposure] = await Promise.all([
    ask("config/entity_registry/get_entries", { entity_ids: ids }).then(fieldsOf),
    ask("config/device_registry/list").then((list) => indexBy(list, "id")),
    ask("config/area_registry/list").then((list) => indexBy(list, "area_id")),
    ask("config/floor_registry/list").then((list) => indexBy(list, "floor_id")),
    ask("homeassistant/expose_entity/list"),
  ]);

  // Only an administrator may see the list, but the registry holds the same for the entities that it knows.
  const listed = fieldsOf(fieldsOf(exposure).exposed_entities);
  const isExposed = (id: string): unknown =>
    fieldsOf(listed[id]).conversation ?? fieldsOf(fieldsOf(fieldsOf(entries[id]).options).conversation).should_expose;
  // Where Assist has never run, nothing is marked either way.
  const byExposure = which === "exposed" && [...ids, ...Object.keys(listed)].some((id) => isExposed(id) !== undefined);
  const isWanted = (id: string, entry: Fields): boolean =>
    byExposure ? isExposed(id) === true : !entry.hidden_by && !entry.entity_category;

  return ids
    .flatMap((id): Entity | [] => {
      const [entry, kind] = [fieldsOf(entries[id]), domainOf(id)?.kind];
      if (!kind || kinds?.includes(kind) === false || !isWanted(id, entry)) return [];
      const device = devices(entry.device_id);
      const area = areas(entry.area_id ?? device.area_id ?? devices(device.parent_device_id).area_id);
      const floor = floors(area.floor_id);
      const { friendly_name, device_class } = states.get(id)?.attributes ?? {};
      const name = nameIn(friendly_name) ?? nameIn(id.slice(id.indexOf(".") + 1).replaceAll("_", " "));
      if (!name) return [];
      const place = { room: nameIn(area.name), roomAliases: aliasesIn(area) };
      return {
        id,
        name,
        aliases: aliasesIn(entry),
        kind,
        ...(!isOfFirstRelease({ id }) && { class: textOf(device_class) }),
        // Such a flag steers automations, and "turn off everything" must not clear one that nobody chose for Pika.
        ...(domainNameOf(id) === "input_boolean" && isExposed(id) !== true && { protect: true }),
        ...place,
        floor: nameIn(floor.name),
        floorAliases: aliasesIn(floor),
      };
    })
    .sort((one, other) => rankOf(one) - rankOf(other))
    .slice(0, MAX_IMPORTED);
}
