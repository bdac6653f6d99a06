import { unlessAborted } from "../../base/abortable.ts";
import { DeviceFailure, offline, unconfirmed } from "../../home/failures.ts";
import { type Fields, fieldsOf } from "../json.ts";
import type { Adapter } from "../protocol.ts";
import type { Call, Domain, Shown } from "./domain.ts";
import { domainNameOf } from "./domains.ts";
import { callService, type Socket } from "./socket.ts";

/** What an adapter needs of the connection. */
export interface Hub {
  /** A socket that has just answered, and the entity, unless that is unavailable. */
  reach(id: string, signal: AbortSignal): Promise<{ socket: Socket; shown: Shown }>;
  shown(id: string): Shown | undefined;
  /** Each is called after any change of state. */
  watchers: Set<() => void>;
}

export const unavailable = (id: string): DeviceFailure => offline(`Home Assistant shows ${id} as unavailable.`);

export function adaptEntity(id: string, domain: Domain, hub: Hub): Adapter {
  function troubleIn(shown: Shown | undefined): DeviceFailure | undefined {
    return !shown || shown.state === "unavailable" ? unavailable(id) : domain.faultIn?.(shown);
  }

  /** Resolves with the response, once the call has gone through and the entity shows it. */
  async function make(call: Call, socket: Socket, signal: AbortSignal): Promise<Fields> {
    const { service, data, isDone, isUnderWay, next } = call;
    const outcome = Promise.withResolvers<Fields>();
    let response: Fields | undefined;
    // A television drops off the network as it goes off, and so does a device whose button restarts it.
    const mayVanish = domain.kind === "scene" || (domain.kind === "player" && service === "turn_off");
    // A lock that was jammed before may yet come free.
    let wasTroubled = troubleIn(hub.shown(id)) !== undefined;

    function watcher(): void {
      const now = hub.shown(id);
      const trouble = troubleIn(now);
      if (trouble && !wasTroubled && !mayVanish) outcome.reject(trouble);
      wasTroubled = trouble !== undefined;
      const shows = (test?: Call["isDone"]): boolean => now !== undefined && !trouble && test?.(now) === true;
      const isOver = response && (!isDone || shows(isDone) || (mayVanish && trouble));
      if (isOver || shows(isUnderWay)) outcome.resolve(response ?? {});
    }

    const command = { domain: domainNameOf(id), service, service_data: data, target: { entity_id: id } };
    hub.watchers.add(watcher);
    callService(socket, command, next !== undefined).then((result) => {
      response = fieldsOf(fieldsOf(result)[id]);
      watcher();
    }, outcome.reject);
    try {
      return await unlessAborted(outcome.promise, AbortSignal.any([signal, socket.lost]));
    } catch (error) {
      if (!response || !(signal.aborted || socket.lost.aborted)) throw error;
      const hint = `Home Assistant took ${service}, but still shows ${id} as ${hub.shown(id)?.state}.`;
      throw troubleIn(hub.shown(id)) ?? unconfirmed(hint);
    } finally {
      hub.watchers.delete(watcher);
    }
  }

  return {
    async read(signal) {
      const { shown } = await hub.reach(id, signal);
      const [trouble, state] = [troubleIn(shown), domain.stateIn(shown)];
      if (trouble || !state) throw trouble ?? new DeviceFailure("state_unknown", undefined, "home_assistant");
      return state;
    },
    async set(change, signal) {
      const { socket, shown } = await hub.reach(id, signal);
      const calls = domain.callsFor(change, shown);
      for (const call of calls) {
        const response = await make(call, socket, signal);
        if (call.next) await make(call.next(response), socket, signal);
      }
      const now = hub.shown(id);
      const isCurrent = now !== shown || calls.length === 0;
      return now && isCurrent && !troubleIn(now) ? domain.stateIn(now) : undefined;
    },
  };
}
