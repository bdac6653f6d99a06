import { z } from "zod";
import { httpUrl, label } from "../base/settings-fields.ts";

export const weatherSettings = {
  weather: z
    .strictObject({
      place: label
        .optional()
        .describe(
          'Your town, such as "Leeds" or "Portland, Maine", or "53.8, -1.55". Once it is set, Pika asks Open-Meteo',
        ),
      entity: label
        .optional()
        .describe("Home Assistant's weather entity; by default its first one, unless a place is set"),
      units: z
        .enum(["metric", "imperial"])
        .optional()
        .describe("By default those of Home Assistant's entity, or else metric"),
      base_url: httpUrl.optional().describe("The address of an Open-Meteo server of your own, without /v1"),
      geocoding_url: httpUrl.optional().describe("Where names of places are looked up, if not at that server"),
    })
    .prefault({})
    .describe("Where the weather comes from"),
};
export type WeatherSettings = z.infer<z.ZodObject<typeof weatherSettings>>["weather"];
