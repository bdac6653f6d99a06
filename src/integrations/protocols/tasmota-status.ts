/** Tasmota's shutters and sensors, which both tell of themselves in Status 10. */
import type { DeviceState } from "../../home/device.ts";
import { notSetUp, refused, strangeAnswer, unable } from "../../home/failures.ts";
import { type Fields, fieldsOf, numberOf, textOf } from "../json.ts";
import type { Adapter } from "../protocol.ts";
import { fieldsIn, readingIn, type SensorKeys, without } from "../status-field.ts";

/** The result, or undefined if this device has no such command. */
type Run = (command: string, signal: AbortSignal) => Promise<Fields | undefined>;

async function statusOf(run: Run, signal: AbortSignal): Promise<Fields> {
  const status = (await run("Status 10", signal))?.StatusSNS;
  if (!status) throw strangeAnswer("Check that its url leads to Tasmota, with WebLog 2.");
  return fieldsOf(status);
}

export function tasmotaShutter(run: Run, index: number): Adapter {
  const noShutter = (): Error =>
    notSetUp(`Tasmota has no Shutter${index}. Check shutter, SetOption80 and ShutterRelay.`);
  const isInverted = async (signal: AbortSignal): Promise<boolean> =>
    (await run(`ShutterInvert${index}`, signal))?.[`ShutterInvert${index}`] === 1;

  async function read(signal: AbortSignal): Promise<DeviceState> {
    const position = numberOf(fieldsOf((await statusOf(run, signal))[`Shutter${index}`]).Position);
    if (position === undefined) throw noShutter();
    return { position: (await isInverted(signal)) ? 100 - position : position };
  }

  return {
    read,
    async set({ position = 0, halt }, signal) {
      const verb = halt ? "Stop" : { 0: "Close", 100: "Open" }[position];
      // Whether it turns a position round depends on where the command comes from.
      if (!verb && (await isInverted(signal)))
        throw notSetUp(`To stop it part of the way, set ShutterInvert${index} 0.`);
      const command = verb ? `Shutter${verb}${index}` : `ShutterPosition${index} ${Math.round(position)}`;
      const result = (await run(command, signal)) ?? {};
      if (Object.values(result).includes("Locked")) throw refused(`It is held by ShutterLock${index}.`);
      if (!Object.keys(result).some((key) => key.startsWith("Shutter"))) throw noShutter();
      return halt && read(signal);
    },
  };
}

/** What Tasmota calls each class of reading, under whichever chip gives it, and its unit. */
function usualOf({ TempUnit, PressureUnit }: Fields): Map<string | undefined, [field: string, unit?: string]> {
  return new Map([
    ["temperature", ["Temperature", `°${TempUnit === "F" ? "F" : "C"}`]],
    ["humidity", ["Humidity", "%"]],
    ["pressure", ["Pressure", textOf(PressureUnit)?.slice(0, 20) ?? "hPa"]],
    ["illuminance", ["Illuminance", "lx"]],
    ["carbon_dioxide", ["CarbonDioxide", "ppm"]],
    ["power", ["Power", "W"]],
    ["energy", ["Total", "kWh"]],
    ["voltage", ["Voltage", "V"]],
    ["current", ["Current", "A"]],
  ]);
}

export function tasmotaSensor(run: Run, sensor: SensorKeys): Adapter {
  return {
    set: () => Promise.reject(unable("on")),
    async read(signal) {
      const status = await statusOf(run, signal);
      const readings = without(status, /^(Time|\w+Unit)$/);
      const [field, unit] = usualOf(status).get(sensor.class) ?? [];
      // An ESP32 tells the heat of its own chip too.
      const paths = fieldsIn(readings).flatMap(([path]) =>
        path.endsWith(`.${field}`) && !path.startsWith("ESP32") ? path : [],
      );
      // Of two thermometers, neither is guessed.
      const usual = paths.length === 1 || sensor.state_field ? paths : [];
      return readingIn(
        readings,
        sensor,
        usual.map((path) => [path, unit]),
      );
    },
  };
}
