import { z } from "zod";
import { httpUrl } from "../../base/settings-fields.ts";
import { strangeAnswer } from "../../home/failures.ts";
import { accepted, request } from "../http-call.ts";
import { onOrOff, parseJson, valueIn } from "../json.ts";
import { defineProtocol, deviceSettings, fieldPath, SWITCHED_KINDS, switchedWith } from "../protocol.ts";
import { readingOf, sensorKeys } from "../status-field.ts";

const toSwitch = (description: string) => ({ description, forKinds: SWITCHED_KINDS });
const body = z.string().max(10_000).optional();

/** Anything that a URL can switch or read. */
export const http = defineProtocol({
  kinds: [...SWITCHED_KINDS, "sensor"],
  schema: deviceSettings(z.literal("http"), {
    on_url: httpUrl.optional().meta(toSwitch("The address that switches it on")),
    off_url: httpUrl.optional().meta(toSwitch("The address that switches it off")),
    percent_url: httpUrl.optional().meta(toSwitch("The address that switches it on at {percent}, from 1 to 100")),
    method: z.enum(["GET", "POST", "PUT"]).optional().meta(toSwitch("By default POST with a body and GET without")),
    on_body: body.meta(toSwitch("The body that goes to on_url")),
    off_body: body.meta(toSwitch("The body that goes to off_url")),
    percent_body: body.meta(toSwitch("The body that goes to percent_url; it may hold {percent}")),
    state_url: httpUrl
      .optional()
      .describe("An address that answers a GET with on/off, true/false or 1/0, or with a sensor's reading"),
    state_field: fieldPath.describe("Where that is, if the answer is JSON, such as relays.0.ison"),
    unit: sensorKeys.unit,
    invert: sensorKeys.invert,
    token: z.string().max(4096).optional().meta({ description: "A bearer token", secret: true }),
  })
    .refine(
      ({ method, on_body, off_body, percent_body }) => method !== "GET" || !(on_body ?? off_body ?? percent_body),
      {
        path: ["method"],
        error: "must be POST or PUT, as a GET has no body",
      },
    )
    .superRefine((device, { addIssue }) => {
      const needed = device.kind === "sensor" ? (["state_url"] as const) : (["on_url", "off_url"] as const);
      for (const key of needed) if (!device[key]) addIssue({ code: "custom", path: [key], message: "is missing" });
    }),

  capabilities: ({ percent_url }) => [...switchedWith({ level: percent_url }), "reading"],
  limits: "Only a device with a percent_url can be dimmed, and none has colors.",

  adapt(device) {
    const { method, token, state_url, on_url = "", off_url = "" } = device;

    async function call(url: string, body: string | undefined, signal: AbortSignal): Promise<undefined> {
      const headers = typeof parseJson(body ?? "") === "object" ? { "content-type": "application/json" } : undefined;
      accepted(await request({ url, method, body, token, headers }, signal));
    }

    return {
      async set(change, signal) {
        if (!change.on) return call(off_url, device.off_body, signal);
        if (change.percent === undefined || !device.percent_url) return call(on_url, device.on_body, signal);
        const fill = (text: string): string => text.replaceAll("{percent}", String(change.percent));
        return call(fill(device.percent_url), device.percent_body && fill(device.percent_body), signal);
      },
      async read(signal) {
        if (!state_url) return undefined;
        const value = valueIn(accepted(await request({ url: state_url, token }, signal)), device.state_field);
        if (device.kind === "sensor") {
          if (value === undefined || /^[<{[]/.test(value))
            throw strangeAnswer("Check state_url and state_field: Pika found no reading there.");
          return readingOf(value, device);
        }
        const on = onOrOff(value);
        if (on === undefined) throw strangeAnswer("Check state_url and state_field: Pika found no on or off there.");
        return { on };
      },
    };
  },
});
