import { stuck, unable } from "../../home/failures.ts";
import { readingOf, textOf } from "../json.ts";
import { climate } from "./climate.ts";
import { type Domain, supports } from "./domain.ts";
import { lock, positioned } from "./openings.ts";
import { player } from "./player.ts";
import { fan, light, plainSwitch, switchIn } from "./switched.ts";

const VACUUM = { returnHome: 16, start: 8192 };

const vacuum: Domain = {
  kind: "vacuum",
  // One that is paused or idle is doing none of the three.
  stateIn: ({ state }) =>
    state === "unknown"
      ? undefined
      : { activity: (["cleaning", "returning", "docked"] as const).find((it) => it === state) },
  faultIn: ({ state }) => (state === "error" ? stuck() : undefined),
  callsFor({ activity }, shown) {
    if (activity === "cleaning") {
      if (!supports(shown, VACUUM.start)) throw unable("activity");
      return [{ service: "start", isDone: ({ state }) => state === "cleaning" }];
    }
    if (shown.state === "docked") return [];
    if (!supports(shown, VACUUM.returnHome)) throw unable("dock");
    return [{ service: "return_to_base", isDone: ({ state }) => state === "returning" || state === "docked" }];
  },
};

const sensor = (stateIn: Domain["stateIn"]): Domain => ({ kind: "sensor", stateIn, callsFor: () => [] });

const trigger = (service: string): Domain => ({ kind: "scene", stateIn: () => ({}), callsFor: () => [{ service }] });

const DOMAINS = new Map<string, Domain>(
  Object.entries({
    light,
    switch: plainSwitch,
    fan,
    input_boolean: plainSwitch,
    cover: positioned("cover"),
    valve: positioned("valve"),
    lock,
    climate,
    media_player: player,
    vacuum,
    scene: trigger("turn_on"),
    script: trigger("turn_on"),
    button: trigger("press"),
    input_button: trigger("press"),
    binary_sensor: sensor(switchIn),
    sensor: sensor(({ state, attributes }) =>
      state === "unknown" ? undefined : readingOf(state, textOf(attributes.unit_of_measurement)),
    ),
  }),
);

export const domainNameOf = (entityId: unknown): string => String(entityId).split(".")[0] ?? "";

/** Undefined for an entity that is no device. */
export const domainOf = (entityId: unknown): Domain | undefined => DOMAINS.get(domainNameOf(entityId));
