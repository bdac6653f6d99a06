/** The sunrise equation, which is right to a minute or two outside the polar circles. */
const DAY_MS = 86_400_000;
const NOON_2000 = Date.UTC(2000, 0, 1, 12);
const RADIANS = Math.PI / 180;
const sin = (degrees: number): number => Math.sin(degrees * RADIANS);
const cos = (degrees: number): number => Math.cos(degrees * RADIANS);

/** On the day whose local noon is `noon`. NaN with no place, or if the sun stays up or down all day. */
export function sunMoment(
  event: "sunrise" | "sunset",
  noon: number,
  { latitude = Number.NaN, longitude = Number.NaN }: { latitude?: number; longitude?: number },
): number {
  const meanNoon = Math.round((noon - NOON_2000) / DAY_MS + longitude / 360) - longitude / 360;
  const anomaly = 357.5291 + 0.98560028 * meanNoon;
  const perihelion = 102.9372 + 0.0000471 * meanNoon;
  const alongEcliptic = anomaly + 1.9148 * sin(anomaly) + 0.02 * sin(2 * anomaly) + 180 + perihelion;
  const trueNoon = meanNoon + 0.0053 * sin(anomaly) - 0.0069 * sin(2 * alongEcliptic);
  const declination = Math.asin(sin(alongEcliptic) * sin(23.4397)) / RADIANS;
  // The air and the sun's width show its edge while its middle is 0.833° below the horizon.
  const cosine = (sin(-0.833) - sin(latitude) * sin(declination)) / (cos(latitude) * cos(declination));
  const halfDay = Math.acos(cosine) / (2 * Math.PI);
  return Math.round(NOON_2000 + (trueNoon + (event === "sunset" ? halfDay : -halfDay)) * DAY_MS);
}
