/** https://open-meteo.com/en/docs and /en/docs/geocoding-api. */
import { z } from "zod";
import { fold } from "../grammar/fold.ts";
import { accepted, request } from "../integrations/http-call.ts";
import { urlUnder } from "../integrations/urls.ts";
import type { Forecast, Period, Sky } from "./forecast.ts";
import type { WeatherSettings } from "./settings.ts";

const FORECASTS = "https://api.open-meteo.com";
const PLACES = "https://geocoding-api.open-meteo.com";
const DAYS = 14;
const HOURS_KEPT = 8 * 24;

/** The WMO codes that Open-Meteo uses. */
const CODES: [Sky, number[]][] = [
  ["clear", [0, 1]],
  ["partly_cloudy", [2]],
  ["cloudy", [3]],
  ["fog", [45, 48]],
  ["drizzle", [51, 53, 55]],
  ["sleet", [56, 57, 66, 67]],
  ["rain", [61, 63, 80, 81]],
  ["heavy_rain", [65, 82]],
  ["snow", [71, 73, 75, 77, 85, 86]],
  ["thunder", [95, 96, 99]],
];

const columns = z.looseObject({ time: z.array(z.string()) }).catchall(z.array(z.number().nullable()));
const answer = z.object({
  timezone: z.string(),
  utc_offset_seconds: z.number(),
  current: z.record(z.string(), z.unknown()),
  hourly: columns.optional(),
  daily: columns,
});

const found = z.object({ name: z.string(), latitude: z.number(), longitude: z.number() }).loose();
export type Spot = { name?: string; latitude: number; longitude: number };

async function get(
  base: string,
  path: string,
  query: Record<string, string | number>,
  signal: AbortSignal,
): Promise<unknown> {
  const search = new URLSearchParams(Object.entries(query).map(([name, value]) => [name, `${value}`]));
  return JSON.parse(accepted(await request({ url: `${urlUnder(base, path)}?${search}` }, signal)));
}

/** Speech has no comma in "Portland Maine", so the last words are also tried as a region or a country. */
export async function locate(
  place: string,
  settings: WeatherSettings,
  language: string,
  signal: AbortSignal,
): Promise<Spot | undefined> {
  const [, latitude, longitude] = /^(-?\d+(?:\.\d+)?) *, *(-?\d+(?:\.\d+)?)$/.exec(place) ?? [];
  if (latitude) return { latitude: Number(latitude), longitude: Number(longitude) };
  // With a server of the owner's, nothing goes to the public one unless the settings say so.
  const base = settings.geocoding_url ?? settings.base_url ?? PLACES;
  const words = place.split(/[\s,]+/);
  const most = place.includes(",") ? `${place.split(",")[0]}`.trim().split(/\s+/).length : words.length;
  for (let length = most; length > Math.max(0, most - 3); length--) {
    const [name, region] = [words.slice(0, length).join(" "), fold(words.slice(length).join(" ")).trim()];
    const reply = await get(base, "/v1/search", { name, count: 20, language }, signal);
    const { results = [] } = z.object({ results: z.array(found).optional() }).parse(reply);
    const isThere = (one: z.infer<typeof found>): boolean =>
      [one.admin1, one.country, one.country_code].some(
        (area) => typeof area === "string" && fold(area).trim() === region,
      );
    // A short form such as "UK" or "TX" is in no field.
    const best = region ? (results.find(isThere) ?? (region.length <= 3 ? results[0] : undefined)) : results[0];
    if (best) return { name: best.name, latitude: best.latitude, longitude: best.longitude };
  }
  return undefined;
}

export async function fetchForecast(
  spot: Spot,
  settings: WeatherSettings,
  now: number,
  signal: AbortSignal,
): Promise<Forecast> {
  const moment = "weather_code,temperature_2m,wind_speed_10m,relative_humidity_2m";
  const query = {
    latitude: spot.latitude,
    longitude: spot.longitude,
    current: moment,
    hourly: `${moment},precipitation_probability`,
    daily: "weather_code,temperature_2m_max,temperature_2m_min,precipitation_probability_max,wind_speed_10m_max",
    timezone: "auto",
    forecast_days: DAYS,
  };
  const reply = answer.parse(await get(settings.base_url ?? FORECASTS, "/v1/forecast", query, signal));
  function periodOf(at: number, read: (name: string) => unknown): Period {
    const value = (name: string): number | undefined =>
      [read(name), read(`${name}_max`)].find((one) => typeof one === "number");
    return {
      at,
      sky: CODES.find(([, codes]) => codes.includes(value("weather_code") ?? -1))?.[0],
      high: value("temperature_2m"),
      low: value("temperature_2m_min"),
      rainChance: value("precipitation_probability"),
      wind: value("wind_speed_10m"),
      humidity: value("relative_humidity_2m"),
    };
  }
  const rows = (table: z.infer<typeof columns> | undefined, startOf: (time: string) => number): Period[] =>
    table?.time.slice(0, HOURS_KEPT).map((time, row) => periodOf(startOf(time), (name) => table[name]?.[row])) ?? [];
  return {
    place: spot.name,
    timeZone: reply.timezone,
    now: periodOf(now, (name) => reply.current[name]),
    // One offset holds for the whole answer, even across a change of summer time.
    hours: rows(reply.hourly, (time) => Date.parse(`${time}Z`) - reply.utc_offset_seconds * 1000),
    days: rows(reply.daily, (date) => Temporal.PlainDate.from(date).toZonedDateTime(reply.timezone).epochMilliseconds),
  };
}
