import { join } from "node:path";
import { z } from "zod";
import { unlessAborted } from "../../base/abortable.ts";
import type { Paths } from "../../base/paths.ts";
import { savedFile } from "../../base/saved-file.ts";
import { pause } from "../../base/waiting.ts";
import type { Capability, DeviceState } from "../../home/capabilities.ts";
import type { HomeAssistantServices } from "../../home/device.ts";
import { attempt, DeviceFailure, failure, offline, refused, unconfirmed } from "../../home/failures.ts";
import { type Connection, keepConnected } from "../connection.ts";
import { type Fields, fieldsOf, listOf, textOf } from "../json.ts";
import type { Adapter } from "../protocol.ts";
import type { HomeAssistantSettings } from "../settings.ts";
import { whyUnreachable } from "../urls.ts";
import { describeEntities, type Entity, entitySchema, kindOf, unlessUnavailable } from "./entities.ts";
import { capabilitiesIn, serviceCall, stateIn } from "./services.ts";
import { CommandError, openSocket, type Socket, silent } from "./socket.ts";

const IMPORT_EVENTS = [
  ...["entity", "device", "area", "floor"].map((registry) => `${registry}_registry_updated`),
  // Raised when Home Assistant has finished starting.
  "core_config_updated",
];
/** Changes come in bursts, above all while Home Assistant starts. */
const QUIET_MS = 1000;
const PING_MS = 30_000;
/** Exposing an entity that has no unique id raises no event. */
const PINGS_BETWEEN_IMPORTS = 10;

const savedSchema = z.object({ host: z.string(), entities: z.array(entitySchema) });

export interface HomeAssistant {
  connection: Connection<unknown>;
  /** Passes on the saved import, unless a fresh one has come. */
  recall(): Promise<void>;
  services: HomeAssistantServices;
}

interface Listeners {
  onEntities(entities: Entity[], adapt: (entity: Entity) => Adapter): void;
  onState(id: string, state: DeviceState, capabilities: Capability[]): void;
}

/** Imports Home Assistant's lights, switches and fans, and keeps them current. Undefined when it is not set up. */
export function createHomeAssistant(
  { url, token, import: which, timeout_seconds }: HomeAssistantSettings,
  paths: Paths,
  { onEntities, onState }: Listeners,
): HomeAssistant | undefined {
  if (!url || !token) return undefined;
  const settings = { url, token };
  const { host } = new URL(settings.url);
  const file = savedFile(join(paths.home, "home-assistant.json"), 1, savedSchema);
  const states = new Map<string, Fields>();
  const watchers = new Set<() => void>();
  let imported: Entity[] | undefined;
  let recalled: Promise<void> | undefined;

  function adopt(entities: Entity[]): boolean {
    if (Bun.deepEquals(entities, imported)) return false;
    imported = entities;
    onEntities(entities, adapt);
    return true;
  }

  // The saved names only bridge an outage, so failing to read or write them must not stop the import.
  const recall = (): Promise<void> =>
    (recalled ??= file.read().then(
      (saved) => void (saved?.host === host && adopt(saved.entities)),
      () => {},
    ));

  function keep(id: string, entity: Fields): void {
    states.set(id, entity);
    const state = kindOf(id) && stateIn(entity);
    if (state) onState(id, state, capabilitiesIn(entity));
  }

  /** True if the list of entities or a name has changed. */
  function noteChange({ entity_id, new_state }: Fields): boolean {
    const id = String(entity_id);
    if (!new_state) return states.delete(id) && kindOf(id) !== undefined;
    const nameOf = (entity: unknown): unknown => fieldsOf(fieldsOf(entity).attributes).friendly_name;
    const isNews = !states.has(id) || nameOf(states.get(id)) !== nameOf(new_state);
    keep(id, fieldsOf(new_state));
    for (const watcher of watchers) watcher();
    return isNews && kindOf(id) !== undefined;
  }

  async function importEntities(socket: Socket): Promise<void> {
    // Home Assistant answers long before all its entities exist, and the last import is better than half of one.
    const { state } = fieldsOf(await socket.call({ type: "get_config" }).catch(unlessUnavailable));
    if (imported && (state ?? "RUNNING") !== "RUNNING") return;
    const entities = await describeEntities(socket, states, which);
    if (adopt(entities)) await file.write({ host, entities }).catch(() => {});
  }

  async function start(socket: Socket): Promise<void> {
    await socket.call({ type: "subscribe_events", event_type: "state_changed" });
    const all = listOf(await socket.call({ type: "get_states" })).map(fieldsOf);
    states.clear();
    for (const entity of all) keep(String(entity.entity_id), entity);
    const subscribe = (event_type: string): Promise<unknown> =>
      socket.call({ type: "subscribe_events", event_type }).catch(unlessUnavailable);
    await Promise.all(IMPORT_EVENTS.map(subscribe));
    await importEntities(socket);
  }

  const connection = keepConnected<Socket>(async (up, signal) => {
    await recall();
    let outdated = new AbortController();
    const onEvent = (type: unknown, data: Fields): void => {
      const matters =
        type === "entity_registry_updated" ? kindOf(data.entity_id) : type !== "state_changed" || noteChange(data);
      if (matters) outdated.abort();
    };
    const socket = await openSocket(settings, onEvent, signal);
    const over = AbortSignal.any([signal, socket.lost]);
    try {
      await unlessAborted(start(socket), over);
      up(socket);
      for (let pings = 1; ; pings++) {
        await pause(PING_MS, AbortSignal.any([over, outdated.signal]));
        if (outdated.signal.aborted || pings % PINGS_BETWEEN_IMPORTS === 0) {
          await pause(QUIET_MS, over);
          outdated = new AbortController();
          await unlessAborted(importEntities(socket), over);
        } else await unlessAborted(socket.call({ type: "ping" }), over);
      }
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      throw failure("home_assistant_failed", error.message);
    } finally {
      socket.close();
    }
  });

  /** Nothing is written to a socket that has not just answered: TCP would deliver it whenever a stall ended. */
  async function liveSocket(signal: AbortSignal): Promise<Socket> {
    try {
      const socket = await connection.get(signal);
      await unlessAborted(socket.call({ type: "ping" }), signal);
      signal.throwIfAborted();
      return socket;
    } catch (error) {
      throw signal.aborted ? silent(whyUnreachable(settings.url)) : error;
    }
  }

  async function reach(id: string, signal: AbortSignal): Promise<{ socket: Socket; entity: Fields }> {
    const socket = await liveSocket(signal);
    const entity = states.get(id);
    if (!entity || entity.state === "unavailable") throw offline(`Home Assistant shows ${id} as unavailable.`);
    return { socket, entity };
  }

  const send = (socket: Socket, command: Fields, signal: AbortSignal): Promise<unknown> =>
    unlessAborted(socket.call(command), signal).catch((error) => {
      throw error instanceof CommandError ? refused(`Home Assistant said: ${error.message}`) : error;
    });

  /** A call's result says only that the integration took it. The device's word is the state that follows. */
  async function confirmation(id: string, { on }: DeviceState, signal: AbortSignal): Promise<void> {
    const confirmed = Promise.withResolvers<void>();
    const watcher = (): void => void (stateIn(states.get(id))?.on === on && confirmed.resolve());
    watchers.add(watcher);
    watcher();
    await unlessAborted(confirmed.promise, signal).finally(() => watchers.delete(watcher));
  }

  function adapt({ id, kind }: Entity): Adapter {
    return {
      async read(signal) {
        const state = stateIn((await reach(id, signal)).entity);
        if (state) return state;
        throw new DeviceFailure("state_unknown", undefined, "home_assistant");
      },
      async set(change, signal) {
        const { socket, entity } = await reach(id, signal);
        await send(socket, serviceCall(entity, kind, change), signal);
        await confirmation(id, change, AbortSignal.any([signal, socket.lost])).catch(() => {
          throw unconfirmed(`Home Assistant took the call, but does not show ${id} as ${change.on ? "on" : "off"}.`);
        });
        const fresh = states.get(id) !== entity;
        return fresh ? stateIn(states.get(id)) : undefined;
      },
    };
  }

  const services: HomeAssistantServices = {
    entities: (domain) =>
      [...states].flatMap(([id, entity]) => {
        if (!id.startsWith(`${domain}.`)) return [];
        const attributes = fieldsOf(entity.attributes);
        return { id, name: textOf(attributes.friendly_name) ?? id, state: String(entity.state), attributes };
      }),
    call: (domain, service, service_data, signal) =>
      attempt({ name: "Home Assistant" }, timeout_seconds, signal, async (limited) => {
        // Home Assistant passes over an unavailable entity, and calls that a success.
        const { entity_id: id } = service_data;
        const socket = typeof id === "string" ? (await reach(id, limited)).socket : await liveSocket(limited);
        // It refuses a call that asks for a response where there is none.
        const wish = service.startsWith("get_") && { return_response: true };
        const call = { type: "call_service", domain, service, service_data, ...wish };
        return fieldsOf(await send(socket, call, limited)).response;
      }),
  };

  return { connection, recall, services };
}
