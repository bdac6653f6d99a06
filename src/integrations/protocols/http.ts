import { z } from "zod";
import { httpUrl } from "../../base/settings-fields.ts";
import { strangeAnswer } from "../../home/failures.ts";
import { accepted, request } from "../http-call.ts";
import { onOrOff, parseJson, valueIn } from "../json.ts";
import { defineProtocol, deviceSettings, fieldPath, SWITCHED_KINDS, switchedWith } from "../protocol.ts";

const body = z.string().max(10_000).optional();

/** Anything that a URL can switch. */
export const http = defineProtocol({
  kinds: SWITCHED_KINDS,
  schema: deviceSettings(z.literal("http"), {
    on_url: httpUrl.describe("The address that switches it on"),
    off_url: httpUrl.describe("The address that switches it off"),
    percent_url: httpUrl.optional().describe("The address that switches it on at {percent}, from 1 to 100"),
    method: z.enum(["GET", "POST", "PUT"]).optional().describe("By default POST with a body and GET without"),
    on_body: body.describe("The body that goes to on_url"),
    off_body: body.describe("The body that goes to off_url"),
    percent_body: body.describe("The body that goes to percent_url; it may hold {percent}"),
    state_url: httpUrl.optional().describe("An address that answers a GET with on/off, true/false or 1/0"),
    state_field: fieldPath.describe("Where that word is, if the answer is JSON, such as relays.0.ison"),
    token: z.string().max(4096).optional().meta({ description: "A bearer token", secret: true }),
  }).refine(
    ({ method, on_body, off_body, percent_body }) => method !== "GET" || !(on_body ?? off_body ?? percent_body),
    {
      path: ["method"],
      error: "must be POST or PUT, as a GET has no body",
    },
  ),

  capabilities: ({ percent_url }) => switchedWith({ level: percent_url }),
  limits: "Only a device with a percent_url can be dimmed, and none has colors.",

  adapt(device) {
    const { method, token, state_url } = device;

    async function call(url: string, body: string | undefined, signal: AbortSignal): Promise<undefined> {
      const headers = typeof parseJson(body ?? "") === "object" ? { "content-type": "application/json" } : undefined;
      accepted(await request({ url, method, body, token, headers }, signal));
    }

    return {
      async set(change, signal) {
        if (!change.on) return call(device.off_url, device.off_body, signal);
        if (change.percent === undefined || !device.percent_url) return call(device.on_url, device.on_body, signal);
        const fill = (text: string): string => text.replaceAll("{percent}", String(change.percent));
        return call(fill(device.percent_url), device.percent_body && fill(device.percent_body), signal);
      },
      async read(signal) {
        if (!state_url) return undefined;
        const on = onOrOff(valueIn(accepted(await request({ url: state_url, token }, signal)), device.state_field));
        if (on === undefined) throw strangeAnswer("Check state_url and state_field: Pika found no on or off there.");
        return { on };
      },
    };
  },
});
