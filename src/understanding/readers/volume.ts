import { shapeOf } from "../tokens.ts";
import { holds } from "../words.ts";
import { readDevices } from "./devices.ts";
import { isPercent, OUT_OF_RANGE, readLevel, wayOf } from "./levels.ts";
import { action, type Reader } from "./reader.ts";
import { readTiming } from "./timing.ts";

export const readVolume: Reader = (intent, tokens, context) => {
  const shape = shapeOf(tokens);
  const isStep = intent === "volume_up" || intent === "volume_down";
  const isAboutSound = holds(shape, "volume|sound|loud\\w*|quiet\\w*|hear|music|audio|speak\\w*");
  if (isStep && context.lastTargets.length && holds(shape, "it") && !isAboutSound) {
    return readDevices(intent === "volume_up" ? "brighten" : "dim", tokens, context);
  }
  const { slots, caveat } = readTiming(tokens, intent === "mute");
  // Only Pika's own speaker can be set.
  const doubtful = holds(shape, "#device|#place|fans?");
  const level = intent === "unmute" || intent === "mute" ? undefined : readLevel(tokens);
  if (!level) return { actions: [action(intent, slots)], caveat, doubtful };
  if (!isPercent(level.percent)) return { actions: [action("set_volume", slots)], caveat, reason: OUT_OF_RANGE };
  // "Volume 4" counts from 1 to 10, as on a dial.
  const isOnDial = level.isBare && level.percent < (intent === "volume_up" && !level.isStep ? 11 : 10);
  const percent = isOnDial ? level.percent * 10 : level.percent;
  if (percent === 0) return { actions: [action("mute", slots)], caveat, doubtful };
  const way = wayOf(level, tokens);
  const final = way ? (`volume_${way}` as const) : isStep && level.isStep ? intent : "set_volume";
  return { actions: [action(final, { percent, ...slots })], caveat, doubtful };
};
