import { failure } from "../../home/failures.ts";
import type { Broker, Message } from "../broker.ts";
import { type Fields, fieldsOf, listOf } from "../json.ts";

/** Releases before 2.0 may send the bare word. */
export const saysOffline = ({ text, json }: Message): boolean => (fieldsOf(json()).state ?? text) === "offline";

/** What one Zigbee2MQTT says of itself, heard once for all its devices. */
export interface Bridge {
  broker: Broker;
  baseTopic: string;
  /** Its list, by friendly name. Undefined until it has been heard. */
  devices?: Map<unknown, Fields>;
  groups: Set<unknown>;
  /** Each is called when a list of devices has come. */
  watchers: Set<() => void>;
  reach(signal: AbortSignal): Promise<void>;
}

const bridges = new WeakMap<Broker, Map<string, Bridge>>();

function createBridge(broker: Broker, baseTopic: string): Bridge {
  let isOffline = false;
  const bridge: Bridge = {
    broker,
    baseTopic,
    groups: new Set(),
    watchers: new Set(),
    async reach(signal) {
      await broker.reach(signal);
      if (isOffline) throw failure("zigbee2mqtt_offline", "Start it, or read its log.");
    },
  };
  broker.listen(`${baseTopic}/bridge/groups`, ({ json }) => {
    bridge.groups = new Set(listOf(json()).map((group) => fieldsOf(group).friendly_name));
  });
  broker.listen(`${baseTopic}/bridge/devices`, ({ json }) => {
    if (!Array.isArray(json())) return;
    bridge.devices = new Map(listOf(json()).map((entry) => [fieldsOf(entry).friendly_name, fieldsOf(entry)]));
    for (const watcher of [...bridge.watchers]) watcher();
  });
  broker.listen(`${baseTopic}/bridge/state`, (message) => {
    isOffline = saysOffline(message);
  });
  broker.onLost(() => {
    isOffline = false;
  });
  return bridge;
}

export const bridgeOn = (broker: Broker, baseTopic: string): Bridge =>
  bridges.getOrInsert(broker, new Map()).getOrInsertComputed(baseTopic, () => createBridge(broker, baseTopic));

export const exposesOf = (entry: Fields | undefined): unknown => fieldsOf(entry?.definition).exposes;
