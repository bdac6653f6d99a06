import { convert, getMeasureKind, MeasureKind, type Unit } from "convert";
import type { Language } from "../../language/language.ts";

/** Units that the library lacks or counts otherwise, by one that it has. A speed is the distance in an hour. */
const DERIVED: Record<string, { unit: string; times?: number; plus?: number; isSpeed?: true }> = {
  mph: { unit: "mile", isSpeed: true },
  kph: { unit: "km", isSpeed: true },
  knot: { unit: "nmi", isSpeed: true },
  mps: { unit: "km", times: 3.6, isSpeed: true },
  stick: { unit: "tablespoon", times: 8 },
  ton: { unit: "pound", times: 2000 },
  kilocalorie: { unit: "joule", times: 4184 },
  month: { unit: "year", times: 1 / 12 },
  gas_mark: { unit: "fahrenheit", times: 25, plus: 250 },
};

/** What one is called, what several are, and a pattern for its other names. */
export const unitsOf = (language: Language): Record<string, [one: string, several: string, others?: string]> =>
  language.entry("units.names");

const baseOf = (id: string): Unit => (DERIVED[id]?.unit ?? id.replaceAll("_", " ")) as Unit;

export const kindOf = (id: string): MeasureKind | "speed" | undefined =>
  DERIVED[id]?.isSpeed ? "speed" : getMeasureKind(baseOf(id));

export const isTime = (id: string): boolean => kindOf(id) === MeasureKind.Time;
export const isVolume = (id: string): boolean => kindOf(id) === MeasureKind.Volume;

export const isByDensity = (from: string, to: string): boolean =>
  [from, to].some(isVolume) && [from, to].some((id) => kindOf(id) === MeasureKind.Mass);

/** Nothing, if the two measure different things. `density` is in grams to the millilitre. */
export function converted(amount: number, from: string, to: string, density = 1): number | undefined {
  const [source, target] = [DERIVED[from], DERIVED[to]];
  const change = (value: number, unit: Unit, other: Unit): number => Number(convert(value, unit).to(other));
  let [value, unit] = [amount * (source?.times ?? 1) + (source?.plus ?? 0), baseOf(from)];
  if (isByDensity(from, to)) {
    [value, unit] = isVolume(from)
      ? [change(value, unit, "ml") * density, "g"]
      : [change(value, unit, "g") / density, "ml"];
  } else if (kindOf(from) !== kindOf(to)) return undefined;
  return (change(value, unit, baseOf(to)) - (target?.plus ?? 0)) / (target?.times ?? 1);
}
