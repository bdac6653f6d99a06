import { join } from "node:path";
import type { PikaEvent } from "../../machines/events.ts";
import type { Clock } from "../base/clock.ts";
import { takeLock } from "../base/file-lock.ts";
import { oneAtATime } from "../base/one-at-a-time.ts";
import { cannotSave } from "../base/saved-file.ts";
import type { GeneralSettings } from "../base/settings-fields.ts";
import type { Language } from "../language/language.ts";
import { doneMarks } from "./done-marks.ts";
import type { Entries } from "./entries.ts";
import { agendaFiles, noEntries } from "./files.ts";
import { afterJump, DAY_MS, FURTHEST_SKIP_MS, LATEST_MS, type Rung, takeDue } from "./passing-time.ts";

const SMALLEST_JUMP_MS = 2000;
const LOCK_PATIENCE_MS = 20_000;
const SAVE_AGAIN_MS = 30_000;
/** How long a clock that was right may be days ahead before Pika believes it. */
const DOUBT_MS = 10 * 60_000;

/** All that is scheduled, kept on the disk and shared with any other Pika command that uses the same folder. */
export interface Agenda {
  read(): Promise<Entries>;
  /** Lets `edit` work on a copy, which counts only once it is on the disk. */
  change<T>(edit: (entries: Entries) => T): Promise<T>;
  /** What has come due, each thing once. A disk that refuses to save does not keep a bell from ringing. */
  takeDue(): Promise<PikaEvent[]>;
  /** The reminders that were said before `moment` and not acknowledged, each once. */
  takeUnheard(moment: number): Promise<Entries["unheard"]>;
  /** What rang last, if that was in the past quarter of an hour. */
  lastRung(): Rung | undefined;
}

export function createAgenda(
  folder: string,
  clock: Clock,
  settings: () => GeneralSettings,
  language: () => Language,
): Agenda {
  const files = agendaFiles(folder);
  const marks = doneMarks(folder);
  let entries = noEntries();
  let knownStamp: string | undefined;
  /** On the steady clock, when the files are to be brought up to date with `entries`. */
  let saveAt = Number.POSITIVE_INFINITY;
  let doubtUntil = Number.NEGATIVE_INFINITY;
  let rung: Rung | undefined;
  let seen = { offset: clock.now() - clock.steady(), wasSet: clock.isSet() };
  const inTurn = oneAtATime();

  function correct(next: Entries): void {
    if (!Bun.deepEquals(next, entries)) saveAt = clock.steady();
    entries = next;
  }

  /** Catches up with the clock and the files, and returns the time that the entries now agree with. */
  async function refresh(): Promise<number> {
    const currentStamp = await files.stamp();
    const saved = currentStamp === knownStamp ? undefined : await files.read();
    knownStamp = currentStamp;
    const now = clock.now();
    const offset = now - clock.steady();
    const ms = offset - seen.offset;
    if (saved) {
      entries = saved.entries;
      if (saved.isDamaged) saveAt = clock.steady();
      // A clock far behind the last save says nothing of the time since, so none is taken to have passed.
      const behind = { ms: now - saved.savedAt, now, isCorrection: false };
      if (behind.ms < -LATEST_MS) correct(afterJump(entries, behind, settings()));
    } else if (Math.abs(ms) > SMALLEST_JUMP_MS) {
      correct(afterJump(entries, { ms, now, isCorrection: !seen.wasSet }, settings()));
      if (seen.wasSet && ms > DAY_MS) doubtUntil = clock.steady() + DOUBT_MS;
    }
    // What seems to have rung in the future did so by a clock that was ahead.
    const horizon = now + (ms < -DAY_MS ? 0 : FURTHEST_SKIP_MS);
    if ((clock.isSet() || ms < -DAY_MS) && entries.bookings.some(({ after }) => after > horizon)) {
      correct({
        ...entries,
        bookings: entries.bookings.map((one) => (one.after > horizon ? { ...one, after: now } : one)),
      });
    }
    seen = { offset, wasSet: seen.wasSet || clock.isSet() };
    return now;
  }

  async function save(next: Entries): Promise<void> {
    try {
      await files.write(next, clock.now());
    } finally {
      knownStamp = await files.stamp();
    }
    [entries, saveAt] = [next, Number.POSITIVE_INFINITY];
  }

  /** `next` counts even if the disk refuses it. Resolves with whether it was saved. */
  function keep(next: Entries): Promise<boolean> {
    [entries, saveAt] = [next, clock.steady() + SAVE_AGAIN_MS];
    return save(next).then(
      () => true,
      () => false,
    );
  }

  const lock = (): Promise<Disposable> =>
    takeLock(join(folder, "agenda.json.lock"), LOCK_PATIENCE_MS).catch((cause: unknown) =>
      Promise.reject(cannotSave(cause)),
    );
  const dueAt = (now: number): ReturnType<typeof takeDue> =>
    takeDue(entries, now, settings(), language(), clock.steady() < doubtUntil);

  return {
    read: () => inTurn(() => refresh().then(() => entries)),
    change: (edit) =>
      inTurn(async () => {
        using _lock = await lock();
        await refresh();
        const draft = structuredClone(entries);
        const result = edit(draft);
        if (!Bun.deepEquals(draft, entries)) await save(draft);
        return result;
      }),
    takeDue: () =>
      inTurn(async () => {
        const isQuiet = dueAt(await refresh()).due.length === 0;
        const isBehind = Number.isFinite(saveAt);
        if (isQuiet && clock.steady() < saveAt && !entries.isLossUntold) return [];
        using _lock = await lock().catch(() => undefined);
        const { rest, due } = dueAt(await refresh());
        const done = await Promise.all(due.map(({ key }) => marks.has(key)));
        const fresh = due.filter((_, at) => !done[at]);
        if (!(await keep({ ...rest, isLossUntold: undefined }))) for (const { key } of fresh) await marks.set(key);
        else if (isBehind || done.includes(true)) await marks.clear();
        rung = fresh.findLast((one) => one.rung)?.rung ?? rung;
        const events = fresh.map(({ event }) => event);
        return rest.isLossUntold ? [{ type: "notice.posted", text: language().say("agenda.lost") }, ...events] : events;
      }),
    takeUnheard: (moment) =>
      inTurn(async () => {
        using _lock = await lock().catch(() => undefined);
        await refresh();
        const taken = entries.unheard.filter(({ at }) => at <= moment);
        if (taken.length > 0) await keep({ ...entries, unheard: entries.unheard.filter(({ at }) => at > moment) });
        return taken;
      }),
    lastRung: () => (rung && Math.abs(clock.now() - rung.at) < LATEST_MS ? rung : undefined),
  };
}
