import { z } from "zod";
import { defineProtocol, deviceSettings } from "../protocol.ts";

/** A device that exists only in Pika's memory, for trying things out. */
export const virtual = defineProtocol({
  // Optional as well, so that the union picks this protocol when `via` is left out.
  schema: deviceSettings(z.literal("virtual").optional().default("virtual"), {}),
  adapt(device, { known, report }) {
    if (!known()) report(device.kind === "switch" ? { on: false } : { on: false, percent: 100 });
    return { set: async () => undefined };
  },
});
