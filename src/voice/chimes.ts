import type { Jobs } from "../../machines/actors.ts";
import type { Speaker } from "../audio/speaker.ts";
import { atVolume } from "../audio/volume.ts";
import { chimeSound } from "./chime-sounds.ts";
import type { VoiceSettings } from "./settings.ts";

/** The chart's chime actor: plays one short sound. The bell is the one that no setting switches off. */
export async function playChime(
  { speaker, settings }: { speaker: Speaker; settings: Pick<VoiceSettings, "voice"> },
  { chime, volume }: Jobs["chime"]["input"],
  signal: AbortSignal,
): Promise<void> {
  const isWanted = chime === "bell" || settings.voice.chimes;
  if (isWanted && (await speaker.isPresent()) && !signal.aborted)
    await speaker.play(atVolume(chimeSound(chime), volume), signal);
}
