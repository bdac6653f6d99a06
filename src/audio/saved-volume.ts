import { join } from "node:path";
import { z } from "zod";
import type { Driver } from "../../machines/link.ts";
import { oneAtATime } from "../base/one-at-a-time.ts";
import { savedFile } from "../base/saved-file.ts";
import { pause } from "../base/waiting.ts";

const VOLUME_FORMAT = 1;
const LOOK_EVERY_MS = 500;

const volumeSchema = z.object({ volume: z.number().min(0).max(100), muted: z.boolean() });
export type Volume = z.infer<typeof volumeSchema>;

export interface VolumeStore {
  saved(): Volume;
  save(volume: Volume): Promise<void>;
  /** Tells the chart of a volume that another Pika command has saved. */
  follow: Driver;
}

export async function openVolume(folder: string): Promise<VolumeStore> {
  const file = savedFile(join(folder, "volume.json"), VOLUME_FORMAT, volumeSchema);
  const inTurn = oneAtATime();
  let saved = { volume: 70, muted: false };
  let knownStamp: string | undefined;

  /** Whether the file has brought a new value. */
  async function catchUp(): Promise<boolean> {
    const [before, stamp] = [saved, await file.stamp()];
    // A volume that can't be read is no reason not to start.
    if (stamp !== knownStamp) saved = (await file.read().catch(() => undefined)) ?? saved;
    knownStamp = stamp;
    return !Bun.deepEquals(before, saved);
  }

  await catchUp();
  return {
    saved: () => saved,
    save: (volume) =>
      inTurn(async () => {
        await catchUp();
        if (Bun.deepEquals(volume, saved)) return;
        await file.write(volume);
        saved = volume;
      }),
    async follow({ signal, send }) {
      while (!signal.aborted) {
        await inTurn(async () => (await catchUp()) && send({ type: "volume.changed", ...saved }));
        await pause(LOOK_EVERY_MS, signal);
      }
    },
  };
}
