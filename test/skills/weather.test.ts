import { afterAll, expect, test } from "bun:test";
import { understandingOf } from "../understanding/home.ts";
import { HOUR, openSkills } from "./harness.ts";
import { replies, replyTo } from "./talking.ts";

const understanding = understandingOf();

const TOWNS = [
  { name: "Bremen", latitude: 53.08, longitude: 8.81, country: "Germany", admin1: "Bremen" },
  { name: "Portland", latitude: 45.52, longitude: -122.68, country: "United States", admin1: "Oregon" },
  { name: "Portland", latitude: 43.66, longitude: -70.26, country: "United States", admin1: "Maine" },
];

/** It rained this Monday morning. It rains again on Tuesday afternoon, and snows on Saturday. */
function reading(name, day, hour) {
  const isWet = (day === 0 && !(hour > 9)) || (day === 1 && !(hour < 12));
  return {
    weather_code: isWet ? 61 : day === 5 ? 73 : 2,
    temperature_2m: 6.4,
    temperature_2m_max: 8 + day,
    temperature_2m_min: -2,
    precipitation_probability: isWet ? 80 : 0,
    precipitation_probability_max: day > 9 ? null : isWet ? 80 : 0,
    wind_speed_10m: 12,
    wind_speed_10m_max: 41,
    relative_humidity_2m: 70,
  }[name];
}

/** Open-Meteo's forecast and geocoding APIs, as documented. */
function openMeteo() {
  const asked = [];
  const state = { answer: undefined };
  function fetch(request) {
    const { pathname, searchParams } = new URL(request.url);
    const query = Object.fromEntries(searchParams);
    asked.push(query);
    if (state.answer) return state.answer();
    if (pathname === "/v1/search") {
      const results = TOWNS.filter(({ name }) => name.toLowerCase() === query.name.toLowerCase());
      return Response.json({ generationtime_ms: 0.5, ...(results.length > 0 && { results }) });
    }
    const names = (key) => query[key].split(",");
    const isKnown = ["current", "hourly", "daily"].flatMap(names).every((name) => reading(name, 0, 0) !== undefined);
    if (pathname !== "/v1/forecast" || !isKnown || !query.timezone || query.forecast_days > 16) {
      return Response.json({ error: true, reason: "Cannot initialize from invalid String value" }, { status: 400 });
    }
    const start = Temporal.PlainDateTime.from("2027-01-04T00:00");
    const table = (key, times, isDaily) => ({
      time: times.map((time) => `${time}`.slice(0, isDaily ? 10 : 16)),
      ...Object.fromEntries(
        names(key).map((name) => [
          name,
          times.map(({ day, hour }) => reading(name, day - 4, isDaily ? undefined : hour)),
        ]),
      ),
    });
    const steps = (length, unit) => Array.from({ length }, (_, at) => start.add({ [unit]: at }));
    return Response.json({
      timezone: "Europe/Berlin",
      utc_offset_seconds: 3600,
      current: {
        time: "2027-01-04T15:00",
        interval: 900,
        ...Object.fromEntries(names("current").map((name) => [name, reading(name, 0, 15)])),
      },
      hourly: table("hourly", steps(query.forecast_days * 24, "hours")),
      daily: table("daily", steps(Number(query.forecast_days), "days"), true),
    });
  }
  const server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch });
  const toml = (more = 'place = "Bremen"') => `[weather]\nbase_url = "${server.url}"\n${more}`;
  return { asked, state, toml, [Symbol.dispose]: () => void server.stop(true) };
}

const shared = openMeteo();
afterAll(shared[Symbol.dispose]);

replies(
  understanding,
  "the answer fits the question",
  `how's the weather = Right now it's partly cloudy and 6 degrees. Today it will be partly cloudy and minus 2 to 8 degrees.
  what's the forecast for tomorrow = Tomorrow it will be rainy and minus 2 to 9 degrees, and the chance of rain is 80%.
  do I need an umbrella = Today I expect no rain.
  do I need an umbrella > and tomorrow = Expect rain tomorrow: the chance is 80%.
  will it rain tomorrow morning = Tomorrow morning I expect no rain.
  is it raining = Right now there is no rain: it's partly cloudy.
  will it snow this weekend = Expect snow on Saturday.
  when will it rain = Expect rain tomorrow.
  how cold is it outside = Right now it's 6 degrees.
  how warm will it be on Thursday = On Thursday it will be minus 2 to 11 degrees.
  will it be windy tomorrow = Tomorrow it's windy, at up to 41 kilometers per hour.
  should I take a coat = Take a coat. Today it will be partly cloudy and minus 2 to 8 degrees.
  what's the weather this week = Over 7 days, starting today, it will be minus 2 to 14 degrees. Expect rain tomorrow, and snow on Saturday.
  what's the weather on the 20th of March = I have no forecast for that day.
  how cold is it outside > what about Portland = Portland: Right now it's 6 degrees.
  what's the weather like in Narnia = I can't find a place called Narnia.`,
  () => openSkills({ toml: shared.toml() }),
);

test("nothing is sent until a place is set, not even for a named one", async () => {
  using server = openMeteo();
  await using pika = await openSkills({ toml: `latitude = 53\nlongitude = 8\n${server.toml("")}` });
  for (const sentence of ["how's the weather", "what's the weather in Portland"]) {
    expect(await replyTo(understanding, pika, sentence)).toStartWith("The weather isn't set up yet.");
  }
  expect(server.asked).toEqual([]);
});

test("a region picks among towns, coordinates need no look-up, and a name stays a name", async () => {
  using server = openMeteo();
  await using pika = await openSkills({ toml: server.toml('place = "53.8, -1.55"\nunits = "imperial"') });
  expect(await pika.say("get_weather", { about: "temperature" })).toBe("Right now it's 44 degrees.");
  expect(server.asked).toMatchObject([{ latitude: "53.8", longitude: "-1.55" }]);
  await replyTo(understanding, pika, "what's the weather in Portland Maine");
  expect(server.asked.at(-1).latitude).toBe("43.66");
  await pika.say("get_weather", { place: "a&count=1#" });
  expect(server.asked.at(-1)).toMatchObject({ name: "a&count=1#", count: "20" });
});

test("with no answer, the last forecast is given with its age, also after a restart", async () => {
  using server = openMeteo();
  await using first = await openSkills({ toml: server.toml() });
  await first.say("get_weather");
  await first.say("get_weather");
  expect(server.asked.length).toBe(2);
  first.clock.pass(20 * HOUR);
  await using pika = await openSkills({ toml: server.toml(), folder: first.folder, clock: first.clock });
  for (const answer of [
    () => new Response("", { status: 503 }),
    () => new Response("<html>"),
    () => Response.json({ results: 1 }),
  ]) {
    server.state.answer = answer;
    expect(await pika.say("get_weather", { about: "rain" })).toBe(
      "I can't get a new forecast, so this one is 20 hours old. Expect rain today: the chance is 80%.",
    );
    expect(await pika.outcome("get_weather", { place: "Portland" })).toMatchObject({
      ok: false,
      reply: "I can't get the weather right now.",
    });
  }
});
