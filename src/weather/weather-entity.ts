/** Home Assistant's weather entities. */
import { z } from "zod";
import type { HomeAssistantServices } from "../home/device.ts";
import { type Forecast, type Period, type Sky, together } from "./forecast.ts";

export type WeatherEntity = ReturnType<HomeAssistantServices["entities"]>[number];

/** `WeatherEntityFeature`. */
const FEATURES = { daily: 1, hourly: 2, twice_daily: 4 };
const MOST_PERIODS = 200;

const SKY_OF: Record<string, Sky> = {
  "clear-night": "clear",
  sunny: "clear",
  partlycloudy: "partly_cloudy",
  cloudy: "cloudy",
  windy: "windy",
  "windy-variant": "windy",
  fog: "fog",
  rainy: "rain",
  pouring: "heavy_rain",
  "snowy-rainy": "sleet",
  snowy: "snow",
  hail: "hail",
  lightning: "thunder",
  "lightning-rainy": "thunder",
};
const KILOMETRES_AN_HOUR: Record<string, number> = { mph: 1.609344, "m/s": 3.6, kn: 1.852, "ft/s": 1.09728 };

const response = z.record(z.string(), z.object({ forecast: z.array(z.looseObject({ datetime: z.string() })) }));

export async function forecastOfEntity(
  { id, state, attributes }: WeatherEntity,
  homeAssistant: HomeAssistantServices,
  { now, dateOf }: { now: number; dateOf(at: number): string },
  signal: AbortSignal,
): Promise<Forecast> {
  const isImperial = attributes.temperature_unit === "°F";
  const measured = (value: unknown, change = (it: number) => it): number | undefined =>
    typeof value === "number" ? change(value) : undefined;
  const celsius = (degrees: number): number => (isImperial ? (degrees - 32) / 1.8 : degrees);
  const periodOf = (at: number, values: Record<string, unknown>): Period => ({
    at,
    sky: SKY_OF[`${values.condition}`],
    high: measured(values.temperature, celsius),
    low: measured(values.templow, celsius),
    rainChance: measured(values.precipitation_probability),
    wind: measured(values.wind_speed, (speed) => speed * (KILOMETRES_AN_HOUR[`${attributes.wind_speed_unit}`] ?? 1)),
    humidity: measured(values.humidity),
  });
  async function periods(type: keyof typeof FEATURES): Promise<Period[] | undefined> {
    if (!(Number(attributes.supported_features) & FEATURES[type])) return undefined;
    const reply = response.parse(await homeAssistant.call("weather", "get_forecasts", { entity_id: id, type }, signal));
    return reply[id]?.forecast.slice(0, MOST_PERIODS).map((one) => periodOf(Date.parse(one.datetime), one));
  }
  const hours = (await periods("hourly")) ?? [];
  const byDay = (parts: Period[]): Period[] =>
    [...Map.groupBy(parts, ({ at }) => dateOf(at)).values()].flatMap((day) => together(day) ?? []);
  const days = (await periods("daily")) ?? byDay((await periods("twice_daily")) ?? hours);
  return { isImperial, now: periodOf(now, { ...attributes, condition: state }), hours, days };
}
