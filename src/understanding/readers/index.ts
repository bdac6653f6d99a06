import { LANGUAGE, type ReaderName } from "../language.ts";
import { readTimerOrAlarm } from "./alarms.ts";
import { readDevices } from "./devices.ts";
import { action, type Reader } from "./reader.ts";
import { readVolume } from "./volume.ts";

const READERS: Record<ReaderName, Reader> = {
  devices: readDevices,
  timers: readTimerOrAlarm,
  alarms: readTimerOrAlarm,
  volume: readVolume,
};

/** An intent whose skill names no reader has no slots. */
export const readPlan: Reader = (intent, tokens, context) => {
  const reader = LANGUAGE.get(intent)?.reader;
  return reader ? READERS[reader](intent, tokens, context) : { actions: [action(intent)] };
};
