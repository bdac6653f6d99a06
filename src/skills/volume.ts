import { join } from "node:path";
import { z } from "zod";
import type { Slots } from "../../machines/decision.ts";
import type { Driver } from "../../machines/link.ts";
import { savedFile } from "../base/saved-file.ts";
import { untilAborted } from "../base/waiting.ts";
import type { Handler, Skill } from "./skill.ts";

const VOLUME_FORMAT = 1;
const STEP_PERCENT = 10;

const volumeSchema = z.object({ volume: z.number().min(0).max(100), muted: z.boolean() });
type Volume = z.infer<typeof volumeSchema>;

export interface VolumeStore {
  saved(): Volume;
  save(volume: Volume): Promise<void>;
}

export async function openVolume(folder: string): Promise<VolumeStore> {
  const file = savedFile(join(folder, "volume.json"), VOLUME_FORMAT, volumeSchema);
  // A volume that can't be read is no reason not to start.
  let saved = (await file.read().catch(() => undefined)) ?? { volume: 70, muted: false };
  return {
    saved: () => saved,
    async save(volume) {
      if (Bun.deepEquals(volume, saved)) return;
      await file.write(volume);
      saved = volume;
    },
  };
}

/** Saves a volume that was set from outside, as by Home Assistant's slider. */
export function volumeDriver(store: VolumeStore): Driver {
  return async (link) => {
    const failed = Promise.withResolvers<void>();
    let seen: Volume | undefined;
    let saving = Promise.resolve();
    link.watch(({ volume, muted }) => {
      if (volume === seen?.volume && muted === seen.muted) return;
      const wanted = { volume, muted };
      seen = wanted;
      // A slider sends many values, and only the last needs the disk.
      saving = saving
        .then(() => (wanted === seen ? store.save(wanted).then(link.ready) : undefined))
        .catch(failed.reject);
    });
    await Promise.race([untilAborted(link.signal), failed.promise]);
    await saving;
  };
}

const change =
  (wanted: (volume: number, slots: Slots) => Volume): Handler =>
  async ({ slots }, context) => {
    const { volume: unbounded, muted } = wanted(context.status().volume, slots);
    const volume = Math.min(100, Math.max(0, Math.round(unbounded)));
    await context.volume.save({ volume, muted });
    context.send({ type: "volume.changed", volume, muted });
    return muted ? "Muted." : `Volume ${volume}%.`;
  };

export const volumeSkill: Skill = {
  intents: {
    volume_up: change((volume, { percent = STEP_PERCENT }) => ({ volume: volume + percent, muted: false })),
    volume_down: change((volume, { percent = STEP_PERCENT }) => ({ volume: volume - percent, muted: false })),
    set_volume: change((volume, { percent = volume }) => ({ volume: percent, muted: false })),
    mute: change((volume) => ({ volume, muted: true })),
    unmute: change((volume) => ({ volume: volume || STEP_PERCENT, muted: false })),
  },
};
