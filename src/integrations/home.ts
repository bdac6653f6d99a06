import type { Driver } from "../../machines/link.ts";
import { unlessAborted } from "../base/abortable.ts";
import { PikaError } from "../base/errors.ts";
import type { Paths } from "../base/paths.ts";
import { untilAborted } from "../base/waiting.ts";
import type { Gpio } from "../hardware/gpio/gpio.ts";
import { can } from "../home/capabilities.ts";
import { after, checkedChange, tidy } from "../home/changes.ts";
import type { DeviceInfo, DeviceState, Home } from "../home/device.ts";
import { attempt } from "../home/failures.ts";
import { createBroker, topicName } from "./broker.ts";
import { describeDevices, inGroups, inRooms } from "./describe.ts";
import { type Entity, nameApart } from "./home-assistant/entities.ts";
import { createHomeAssistant, type HomeAssistant } from "./home-assistant/import.ts";
import type { Adapter } from "./protocol.ts";
import { protocolOf } from "./protocols/index.ts";
import type { DeviceSettings, IntegrationSettings } from "./settings.ts";

/** A server that is slower than this to connect holds up only the commands that need it. */
const SETTLE_MS = 3000;
const PUBLISH_TIMEOUT_SECONDS = 5;

export interface HomeParts {
  settings: IntegrationSettings;
  gpio: Gpio;
  paths: Paths;
  /** The home that this one replaces. Devices that are still reached in the same way keep their state. */
  previous?: Home;
}

interface Member {
  info: DeviceInfo;
  /** The key of its state. */
  address: string;
  adapter: Adapter;
  timeoutSeconds: number;
}

/** The keys that say nothing of how a device is reached may change without its state being lost. */
function addressOf(device: DeviceSettings, name: string): string {
  const { aliases, class: _, room, floor, protect, confirm, timeout_seconds, ...route } = device;
  return JSON.stringify({ ...route, name });
}

const byName = (members: Member[]): Map<string, Member> => new Map(members.map((member) => [member.info.name, member]));

export function createHome({ settings, gpio, paths, previous }: HomeParts): Home {
  const listeners = new Set<(change: "state" | "devices") => void>();
  const inherited = previous?.memory();
  const states = new Map<string, DeviceState>();
  const broker = createBroker(settings.mqtt);

  function tell(change: "state" | "devices"): void {
    for (const listener of listeners) listener(change);
  }

  function remember(address: string, state: DeviceState): DeviceState {
    const kept = tidy(state);
    const changed = !Bun.deepEquals(states.get(address), kept);
    states.set(address, kept);
    if (changed) tell("state");
    return kept;
  }

  function configure(info: DeviceInfo, index: number): Member {
    const device = settings.devices[index] as DeviceSettings;
    const address = addressOf(device, info.name);
    const before = inherited?.get(address);
    if (before) states.set(address, before);
    const adapter = protocolOf(device).adapt(device, {
      gpio,
      broker,
      known: () => states.get(address),
      report: (state) => remember(address, state),
    });
    return { info, address, adapter, timeoutSeconds: device.timeout_seconds };
  }

  const described = describeDevices(settings);
  const configured = described.map(configure);
  let members = byName(configured);

  function importFromHomeAssistant(): HomeAssistant | undefined {
    const { url, token, timeout_seconds } = settings.home_assistant;
    if (!url || !token) return undefined;
    const onEntities = (entities: Entity[]): void => {
      const imported = nameApart(inRooms(entities, settings), described).map((entity): Member => {
        const { id, ...info } = entity;
        return { info, address: id, adapter: source.adapt(entity), timeoutSeconds: timeout_seconds };
      });
      const all = [...configured, ...imported];
      const grouped = inGroups(
        all.map(({ info }) => info),
        settings,
      );
      members = byName(all.map((member, index) => ({ ...member, info: grouped[index] as DeviceInfo })));
      tell("devices");
    };
    const source = createHomeAssistant({ ...settings.home_assistant, url, token }, paths, {
      onEntities,
      onState: remember,
    });
    return source;
  }

  const homeAssistant = importFromHomeAssistant();
  const connections = [broker, homeAssistant, ...configured.map(({ adapter }) => adapter)].flatMap(
    (part) => part?.connection ?? [],
  );
  const troubles = (): PikaError[] => connections.flatMap((connection) => connection.trouble() ?? []);

  function find(name: string): Member {
    const member = members.get(name);
    if (member) return member;
    throw new PikaError("device_unknown", `I don't know a device called ${name}.`);
  }

  // It never rejects: the chart would start it again, and so drop the relays for the sake of one dead server.
  const driver: Driver = async ({ signal, send, ready }) => {
    let shown: string | undefined;
    const showTrouble = (): void => {
      const title = troubles()[0]?.message;
      if (title !== shown) send({ type: "banner.changed", id: "devices", banner: title ? { title } : undefined });
      shown = title;
    };
    // An earlier home may have left its banner up.
    if (previous) send({ type: "banner.changed", id: "devices" });
    const running = connections.map((connection) => connection.run(signal, showTrouble));
    ready();
    await Promise.all([untilAborted(signal), ...running]);
  };

  return {
    driver,
    troubles,
    recall: async () => homeAssistant?.recall(),
    devices: () => [...members.values()].map(({ info }) => info),
    memory: () => new Map(states),
    peek: (name) => states.get(members.get(name)?.address ?? ""),

    async read(name: string, signal: AbortSignal): Promise<DeviceState> {
      const { adapter, address, timeoutSeconds } = find(name);
      const told = await attempt(name, timeoutSeconds, signal, async (limited) => adapter.read?.(limited));
      const known = states.get(address);
      // Many devices leave out their level while they are off.
      const state = told ? { ...told, percent: told.percent ?? known?.percent } : known;
      if (state) return remember(address, state);
      throw new PikaError("state_unknown", `I can't tell whether ${name} is on.`, {
        hint: "It has not reported its state, so Pika knows only what it last set it to.",
      });
    },

    async set(name: string, change: DeviceState, signal: AbortSignal): Promise<void> {
      const { info, adapter, address, timeoutSeconds } = find(name);
      await attempt(name, timeoutSeconds, signal, async (limited) => {
        const wanted = checkedChange(info, change);
        const told = await adapter.set(wanted, limited);
        if (can(info, "trigger")) return;
        const before = after(states.get(address), told);
        // A level is kept as the device rounded it, but a shade as it was asked for.
        remember(address, after(before, { ...wanted, percent: told?.percent ?? wanted.percent }));
      });
    },

    async publish(topic: string, payload: string, signal: AbortSignal): Promise<void> {
      if (!topicName.safeParse(topic).success) {
        throw new PikaError("mqtt_bad_topic", "That isn't a valid MQTT topic.", {
          hint: "A topic has 1 to 1000 characters, and no +, # or control characters.",
        });
      }
      await attempt("your device", PUBLISH_TIMEOUT_SECONDS, signal, (limited) =>
        broker.publish(topic, payload, limited),
      );
    },

    subscribe(listener: (change: "state" | "devices") => void): () => void {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },

    async settled(limitMs = SETTLE_MS): Promise<void> {
      const tries = Promise.all(connections.map(({ tried }) => tried));
      await unlessAborted(tries, AbortSignal.timeout(limitMs)).catch(() => {});
    },
  };
}
