import { join } from "node:path";
import { z } from "zod";
import { savedFile } from "../base/saved-file.ts";

/** Whether the microphone has been muted by request. It outlasts a restart. */
export interface MuteStore {
  wasMuted: boolean;
  save(muted: boolean): Promise<void>;
}

export async function openMute(folder: string): Promise<MuteStore> {
  const file = savedFile(join(folder, "microphone.json"), 1, z.object({ muted: z.boolean() }));
  // If the file is there but can't be read, closed is the safe side.
  const saved = await file.read().catch(() => ({ muted: true }));
  return { wasMuted: saved?.muted ?? false, save: (muted) => file.write({ muted }) };
}
