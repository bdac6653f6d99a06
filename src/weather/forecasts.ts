/** Fetches a forecast when one is asked for, and keeps the last ones for when there is no network. */
import { join } from "node:path";
import { z } from "zod";
import { type Clock, zoned } from "../base/clock.ts";
import { PikaError } from "../base/errors.ts";
import { savedFile } from "../base/saved-file.ts";
import type { GeneralSettings } from "../base/settings-fields.ts";
import type { HomeAssistantServices } from "../home/device.ts";
import type { Language } from "../language/language.ts";
import { type Forecast, forecastSchema } from "./forecast.ts";
import { fetchForecast, locate } from "./open-meteo.ts";
import type { WeatherSettings } from "./settings.ts";
import { forecastOfEntity } from "./weather-entity.ts";

const FORMAT = 1;
const FRESH_MS = 10 * 60_000;
const PATIENCE_MS = 6000;
const MOST_KEPT = 5;

const schema = z.object({
  kept: z.array(z.object({ source: z.string(), isHome: z.boolean(), forecast: forecastSchema })),
});

export interface Forecasts {
  /** With no place, the home's. `isOld` if the source did not answer. */
  get(place: string | undefined, signal: AbortSignal): Promise<Forecast & { isOld?: boolean }>;
}

interface Surroundings {
  settings: GeneralSettings & { weather: WeatherSettings };
  language: Language;
  homeAssistant?: HomeAssistantServices;
}

export function createForecasts(folder: string, clock: Clock, surroundings: () => Surroundings): Forecasts {
  const file = savedFile(join(folder, "weather.json"), FORMAT, schema);

  function sourceOf(named: string | undefined): { source: string; fetch(signal: AbortSignal): Promise<Forecast> } {
    const { settings, language, homeAssistant } = surroundings();
    const { weather } = settings;
    const entities = homeAssistant?.entities("weather") ?? [];
    const isNamed = (name: string): boolean => name.toLowerCase() === named?.toLowerCase();
    const own = weather.entity ? entities.find(({ id }) => id === weather.entity) : entities[0];
    const entity = named ? entities.find(({ name }) => isNamed(name)) : own;
    if (homeAssistant && (named ? entity : weather.entity || !weather.place)) {
      return {
        source: named ? `${entity?.id}` : (weather.entity ?? "weather"),
        async fetch(signal) {
          if (!entity) throw new PikaError("no_weather", language.say("weather.no_entity"));
          if (entity.state === "unavailable") throw new Error(entity.state);
          const dateOf = (at: number): string => zoned(at, settings.time_zone).toPlainDate().toString();
          const forecast = await forecastOfEntity(entity, homeAssistant, { now: clock.now(), dateOf }, signal);
          return { ...forecast, place: entity.name };
        },
      };
    }
    // Setting a place is the owner's consent to send anything at all.
    if (!weather.place)
      throw new PikaError("no_weather", language.say("weather.not_set_up", { hasOwn: own !== undefined }));
    const place = named ?? weather.place;
    return {
      source: place.toLowerCase(),
      async fetch(signal) {
        const spot = await locate(place, weather, language.tag, signal);
        if (!spot) throw new PikaError("no_place", language.say("weather.unknown_place", { place }));
        return fetchForecast(spot, weather, clock.now(), signal);
      },
    };
  }

  return {
    async get(place, signal) {
      const { source, fetch } = sourceOf(place);
      const { settings, language } = surroundings();
      const { units } = settings.weather;
      const inUnits = (forecast: Forecast): Forecast =>
        units ? { ...forecast, isImperial: units === "imperial" } : forecast;
      const { kept = [] } = (await file.read()) ?? {};
      const last = kept.find((one) => one.source === source)?.forecast;
      if (last && Math.abs(clock.now() - last.now.at) < FRESH_MS) return inUnits(last);
      try {
        const forecast = await fetch(AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)]));
        const all = [{ source, isHome: !place, forecast }, ...kept.filter((one) => one.source !== source)];
        const home = all.find(({ isHome }) => isHome);
        // A full disk is no reason to withhold the answer.
        await file.write({ kept: all.filter((one, at) => at < MOST_KEPT || one === home) }).catch(() => {});
        return inUnits(forecast);
      } catch (error) {
        signal.throwIfAborted();
        if (last) return { ...inUnits(last), isOld: true };
        if (error instanceof PikaError && ["no_weather", "no_place"].includes(error.code)) throw error;
        throw new PikaError("no_weather", language.say("weather.unreachable"), { cause: error });
      }
    },
  };
}
