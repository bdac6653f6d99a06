import type { DeviceState } from "../../home/capabilities.ts";
import { notSetUp, offline } from "../../home/failures.ts";
import { type Fields, fieldsOf } from "../json.ts";
import type { Adapter, Wiring } from "../protocol.ts";
import { type Bridge, exposesOf, saysOffline } from "./bridge.ts";
import { ACCESS, allows, type Part } from "./exposes.ts";
import { partIn, type Wanted } from "./parts.ts";

export function adaptZigbee(
  wanted: Wanted,
  bridge: Bridge,
  { report, offer }: Pick<Wiring, "report" | "offer">,
): Adapter {
  const { broker, baseTopic } = bridge;
  const { friendly_name } = wanted;
  const topic = `${baseTopic}/${friendly_name}`;
  let part: Part | string = "";
  let heard: { offline?: boolean; report?: Fields } = {};

  function latest(): DeviceState | undefined {
    return heard.report && typeof part !== "string" ? part.stateIn(heard.report) : undefined;
  }

  const faultIn = (fields?: Fields) => (fields && typeof part !== "string" ? part.faultIn?.(fields) : undefined);

  function reportLatest(): void {
    const state = latest();
    if (heard.offline || faultIn(heard.report)) report(undefined);
    else if (state) report(state);
  }

  function learn(): void {
    part = partIn(exposesOf(bridge.devices?.get(friendly_name)), wanted);
    if (bridge.devices && typeof part !== "string") offer(part.traits?.capabilities, part.traits?.climate);
    reportLatest();
  }

  learn();
  bridge.watchers.add(learn);
  broker.listen(topic, ({ json }) => {
    heard.report = fieldsOf(json());
    reportLatest();
  });
  broker.listen(`${topic}/availability`, (message) => {
    heard.offline = saysOffline(message);
    reportLatest();
  });
  broker.onLost(() => {
    heard = {};
  });

  async function reach(signal: AbortSignal): Promise<Part> {
    await bridge.reach(signal);
    if (heard.offline) throw offline("Zigbee2MQTT has lost it. Check that it has power.");
    if (typeof part === "string") throw notSetUp(part);
    return part;
  }

  /** Only a group's members answer a `get`. Its own state is published when it changes. */
  const probeOf = ({ probe }: Part): [string, Fields][] =>
    bridge.groups.has(friendly_name) || !allows(probe, ACCESS.gettable) ? [] : [["get", { [probe.property]: "" }]];

  async function ask(messages: [string, Fields][], isDone: (report: Fields) => boolean, signal: AbortSignal) {
    // A lock that was jammed before may yet come free.
    const wasFaulty = faultIn(heard.report) !== undefined;
    const isAnswer = (fields: Fields): boolean => isDone(fields) || (!wasFaulty && faultIn(fields) !== undefined);
    const send = messages.map(([verb, body]): [string, string] => [`${topic}/${verb}`, JSON.stringify(body)]);
    const hint = `Check that it has power, and that Zigbee2MQTT is running and calls it ${friendly_name}.`;
    await broker
      .ask({ send, topics: [topic], answered: (_, { json }) => isAnswer(fieldsOf(json())), hint }, signal)
      .catch((error) => Promise.reject(faultIn(heard.report) ?? error));
  }

  function sound(): DeviceState | undefined {
    const fault = faultIn(heard.report);
    if (fault) throw fault;
    return latest();
  }

  return {
    async read(signal) {
      const found = await reach(signal);
      const probe = found.isBelieved && latest() ? [] : probeOf(found);
      if (probe.length > 0) await ask(probe, (answer) => found.probe.property in answer, signal);
      return sound();
    },
    async set(change, signal) {
      const found = await reach(signal);
      const { body, isDone, asks } = found.commandFor(change, heard.report ?? {});
      await ask([["set", body], ...(asks ? probeOf(found) : [])], isDone, signal);
      return sound();
    },
  };
}
