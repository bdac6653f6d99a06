import { z } from "zod";
import { CAPABILITIES, DEVICE_KINDS, type DeviceState, KINDS, stateSchema } from "../../home/capabilities.ts";
import { byKind, stepsSchema } from "../../home/steps.ts";
import { defineProtocol, deviceSettings } from "../protocol.ts";

/** A thermostat that starts above this counts in Fahrenheit. */
const HOTTEST_CELSIUS = 40;
const WAY_HOME_MS = 60_000;

/** A device that exists only in Pika's memory, for trying things out. */
export const virtual = defineProtocol({
  kinds: DEVICE_KINDS,
  // Optional as well, so that the union picks this protocol when `via` is left out.
  schema: deviceSettings(z.literal("virtual").optional().default("virtual"), {
    state: byKind(stateSchema.shape)
      .optional()
      .meta({
        description: "How it starts; give only what fits its kind",
        forKinds: DEVICE_KINDS.filter((kind) => kind !== "scene"),
      }),
    set: stepsSchema.optional().meta({ description: "What a scene sets", forKinds: ["scene"] }),
  }),

  adapt({ kind, state }, { known, report, offer }) {
    let wayHome: Timer | undefined;
    function travel({ activity }: DeviceState): void {
      clearTimeout(wayHome);
      if (activity === "returning") wayHome = setTimeout(() => report({ activity: "docked" }), WAY_HOME_MS).unref();
    }

    const start = known() ?? Object.assign({}, ...KINDS[kind].map((it) => CAPABILITIES[it].rest), state);
    if (start.target > HOTTEST_CELSIUS) offer(undefined, { unit: "°F" });
    report(start);
    travel(start);
    return {
      async set(change) {
        travel(change);
        if (change.query) return { on: true, playback: "playing", title: change.query };
        if (change.playback === "playing") return { on: true };
        return change.on === false && known()?.playback ? { playback: "idle" } : undefined;
      },
    };
  },
});
