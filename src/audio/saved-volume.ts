import { join } from "node:path";
import { z } from "zod";
import { savedFile } from "../base/saved-file.ts";

const VOLUME_FORMAT = 1;

const volumeSchema = z.object({ volume: z.number().min(0).max(100), muted: z.boolean() });
export type Volume = z.infer<typeof volumeSchema>;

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
