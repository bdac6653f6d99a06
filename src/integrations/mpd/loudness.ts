/** MPD has one volume, and no mute. This keeps the volume that the owner wants apart from the one that it plays at. */
import { z } from "zod";
import { savedFile } from "../../base/saved-file.ts";
import type { MpdLine } from "./line.ts";

const DUCKED_SHARE = 0.3;
/** A card's own mixer has coarse steps. */
const ROUNDING = 2;

const schema = z.object({ volume: z.number().min(0).max(100), muted: z.boolean() });
type Wanted = z.infer<typeof schema>;

const levelOf = ({ volume, muted }: Wanted, isDucked: boolean): number =>
  muted ? 0 : Math.ceil(volume * (isDucked ? DUCKED_SHARE : 1));

async function levelNow(line: MpdLine): Promise<number | undefined> {
  const level = Number(new Map(await line.ask("status")).get("volume"));
  return level >= 0 ? level : undefined;
}

/** Its calls must not overlap. `first` is the volume of an MPD that Pika has never set. */
export function createLoudness(path: string, first?: number) {
  const file = savedFile(path, 1, schema);
  let wanted: Wanted | undefined;
  let saved: Wanted | undefined;
  /** What MPD last told. Any other level is the work of another of its clients. */
  let seen: number | undefined;
  /** What `seen` stands for, which a coarse mixer may have rounded. */
  let aimedAt: number | undefined;

  async function notice(level: number): Promise<void> {
    if (seen === undefined) {
      saved = await file.read().catch(() => undefined);
      wanted = saved ?? (first === undefined ? undefined : { volume: first, muted: false });
      // A Pika that died while it spoke has left the music ducked.
      const isLeftOver = saved ? Math.abs(level - levelOf(saved, true)) <= ROUNDING : wanted !== undefined;
      if (isLeftOver) return;
    }
    if (level === seen) return;
    wanted = level === 0 && wanted ? { ...wanted, muted: true } : { volume: level, muted: false };
    aimedAt = level;
  }

  return {
    reset(): void {
      seen = aimedAt = undefined;
    },
    /** Brings MPD to the right level. Resolves with what is wanted, or with nothing if MPD has no mixer. */
    async settle(line: MpdLine, isDucked: boolean, change: Partial<Wanted> = {}): Promise<Wanted | undefined> {
      const level = await levelNow(line);
      if (level === undefined) return undefined;
      await notice(level);
      seen = level;
      const before = wanted as Wanted;
      const muted = change.muted ?? (change.volume === undefined && before.muted);
      wanted = { volume: Math.round(change.volume ?? before.volume), muted };
      const target = levelOf(wanted, isDucked);
      if (target === aimedAt) return wanted;
      // Saved first, so that it can be put back after a crash. A full disk must not keep the music loud.
      if (!Bun.deepEquals(saved, wanted)) await file.write(wanted).catch(() => {});
      saved = wanted;
      await line.ask("setvol", target);
      [seen, aimedAt] = [await levelNow(line), target];
      return wanted;
    },
  };
}
