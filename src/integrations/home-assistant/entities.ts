import { z } from "zod";
import { codeOf } from "../../base/errors.ts";
import { label } from "../../base/settings-fields.ts";
import type { DeviceInfo } from "../../home/device.ts";
import { spokenKey } from "../../home/names.ts";
import { type Fields, fieldsOf, listOf, textOf } from "../json.ts";
import type { HomeAssistantSettings } from "../settings.ts";
import type { Socket } from "./socket.ts";

const MAX_ENTITIES = 5000;
const MAX_ALIASES = 50;

/** The release before reads `home-assistant.json` after a rollback, so other kinds must be saved elsewhere. */
const DOMAINS = ["light", "switch", "fan"] as const;

export const entitySchema = z.object({
  id: z.string(),
  name: z.string(),
  aliases: z.array(z.string()),
  kind: z.enum(DOMAINS),
  room: z.string().optional(),
  floor: z.string().optional(),
  roomAliases: z.array(z.string()).optional(),
  floorAliases: z.array(z.string()).optional(),
});
export type Entity = z.infer<typeof entitySchema>;

export const kindOf = (entityId: unknown): Entity["kind"] | undefined =>
  DOMAINS.find((kind) => textOf(entityId)?.startsWith(`${kind}.`));

function nameIn(value: unknown): string | undefined {
  const name = label.safeParse(textOf(value)?.replace(/[\s\p{Cc}]+/gu, " ")).data;
  return name && spokenKey(name) ? name : undefined;
}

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

/** The lights, switches and fans among `states`, with what the registries say of them. */
export async function describeEntities(
  socket: Socket,
  states: Map<string, Fields>,
  which: HomeAssistantSettings["import"],
): Promise<Entity[]> {
  const ids = [...states.keys()].filter(kindOf).sort();
  const ask = (type: string, fields?: Fields): Promise<unknown> =>
    socket.call({ type, ...fields }).catch(unlessUnavailable);
  const [entries, devices, areas, floors, exposure] = await Promise.all([
    ask("config/entity_registry/get_entries", { entity_ids: ids }).then(fieldsOf),
    ask("config/device_registry/list").then((list) => indexBy(list, "id")),
    ask("config/area_registry/list").then((list) => indexBy(list, "area_id")),
    ask("config/floor_registry/list").then((list) => indexBy(list, "floor_id")),
    which === "exposed" ? ask("homeassistant/expose_entity/list") : undefined,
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
      const [entry, kind] = [fieldsOf(entries[id]), kindOf(id)];
      if (!kind || !isWanted(id, entry)) return [];
      const device = devices(entry.device_id);
      const area = areas(entry.area_id ?? device.area_id ?? devices(device.parent_device_id).area_id);
      const floor = floors(area.floor_id);
      const friendly = fieldsOf(states.get(id)?.attributes).friendly_name;
      const name = nameIn(friendly) ?? nameIn(id.slice(kind.length + 1).replaceAll("_", " "));
      if (!name) return [];
      const place = { room: nameIn(area.name), roomAliases: aliasesIn(area) };
      return {
        id,
        name,
        aliases: aliasesIn(entry),
        kind,
        ...place,
        floor: nameIn(floor.name),
        floorAliases: aliasesIn(floor),
      };
    })
    .slice(0, MAX_ENTITIES);
}

/**
 * Gives each entity a name of its own. Two called "Ceiling" become "Kitchen Ceiling" and "Hall Ceiling", and keep
 * "Ceiling" as an alias. One that has the name of a device in the settings, and no other room, is taken to be that device.
 */
export function nameApart(entities: Entity[], configured: DeviceInfo[]): Entity[] {
  const own = Map.groupBy(configured, ({ name }) => spokenKey(name));
  const others = entities.filter(({ name, room }) =>
    (own.get(spokenKey(name)) ?? []).every((twin) => room && twin.room && spokenKey(room) !== spokenKey(twin.room)),
  );
  const byName = Map.groupBy(others, ({ name }) => spokenKey(name));
  const taken = new Set([...own.keys(), ...byName.keys()]);
  return others.map((entity) => {
    const key = spokenKey(entity.name);
    if (!own.has(key) && byName.get(key)?.length === 1) return entity;
    const needsRoom = entity.room && !key.includes(spokenKey(entity.room));
    const stem = needsRoom ? `${entity.room} ${entity.name}` : entity.name;
    let name = needsRoom ? stem : `${stem} 1`;
    for (let number = 2; taken.has(spokenKey(name)); number++) name = `${stem} ${number}`;
    taken.add(spokenKey(name));
    return { ...entity, name, aliases: [entity.name, ...entity.aliases] };
  });
}
