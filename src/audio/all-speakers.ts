import type { Speaker } from "./speaker.ts";

/** One Speaker that plays on all of `speakers` that are there at the moment. */
export function allSpeakers(speakers: () => Speaker[]): Speaker {
  async function present(): Promise<Speaker[]> {
    const found = await Promise.all(speakers().map(async (speaker) => ((await speaker.isPresent()) ? [speaker] : [])));
    return found.flat();
  }
  return {
    isPresent: async () => (await present()).length > 0,
    play: async (sound, signal) => void (await Promise.all((await present()).map((it) => it.play(sound, signal)))),
  };
}
