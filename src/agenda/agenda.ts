import { stat } from "node:fs/promises";
import { join } from "node:path";
import type { PikaEvent } from "../../machines/events.ts";
import type { Clock } from "../base/clock.ts";
import { takeLock } from "../base/file-lock.ts";
import { oneAtATime } from "../base/one-at-a-time.ts";
import { cannotSave, savedFile } from "../base/saved-file.ts";
import type { GeneralSettings } from "../base/settings-fields.ts";
import type { Language } from "../language/language.ts";
import { AGENDA_FORMAT, type Entries, entriesSchema } from "./entries.ts";
import { afterJump, LATEST_MS, takeDue } from "./passing-time.ts";

const SMALLEST_JUMP_MS = 2000;
const LOCK_PATIENCE_MS = 20_000;

/** The timers and alarms, kept on the disk and shared with any other Pika command that uses the same folder. */
export interface Agenda {
  read(): Promise<Entries>;
  /** Lets `edit` work on a copy, which counts only once it is on the disk. */
  change<T>(edit: (entries: Entries) => T): Promise<T>;
  /** What has come due, each thing once. A disk that refuses to save does not keep a bell from ringing. */
  takeDue(): Promise<PikaEvent[]>;
}

export function createAgenda(
  folder: string,
  clock: Clock,
  settings: () => GeneralSettings,
  language: () => Language,
): Agenda {
  const path = join(folder, "agenda.json");
  const file = savedFile(path, AGENDA_FORMAT, entriesSchema);
  let entries: Entries = { savedAt: 0, timers: [], alarms: [] };
  let knownStamp: string | undefined;
  let unsaved = false;
  let seen = { offset: clock.now() - clock.steady(), wasSet: clock.isSet() };
  const inTurn = oneAtATime();

  const stamp = (): Promise<string> =>
    stat(path).then(
      ({ ino, mtimeMs }) => `${ino} ${mtimeMs}`,
      () => "none",
    );

  function followJump(ms: number, now: number, isCorrection: boolean): void {
    entries = afterJump(entries, { ms, now, isCorrection }, settings().time_zone);
    unsaved = entries.timers.length + entries.alarms.length > 0;
  }

  /** Catches up with the clock and the file, and returns the time that the entries now agree with. */
  async function refresh(): Promise<number> {
    const currentStamp = await stamp();
    const saved = currentStamp === knownStamp ? undefined : await file.read();
    knownStamp = currentStamp;
    const now = clock.now();
    const offset = now - clock.steady();
    if (saved) {
      entries = saved;
      // A clock far behind the last save says nothing of the time since, so none is taken to have passed.
      if (now < saved.savedAt - LATEST_MS) followJump(now - saved.savedAt, now, false);
    } else if (Math.abs(offset - seen.offset) > SMALLEST_JUMP_MS) {
      followJump(offset - seen.offset, now, !seen.wasSet);
    }
    seen = { offset, wasSet: seen.wasSet || clock.isSet() };
    return now;
  }

  async function save(next: Entries): Promise<void> {
    await file.write(entriesSchema.encode({ ...next, savedAt: clock.now() }));
    entries = next;
    knownStamp = await stamp();
  }

  const lock = (): Promise<Disposable> =>
    takeLock(`${path}.lock`, LOCK_PATIENCE_MS).catch((cause: unknown) => Promise.reject(cannotSave(cause)));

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
        const firstLook = await refresh();
        if (takeDue(entries, firstLook, settings(), language()).events.length === 0 && !unsaved) return [];
        using _lock = await lock().catch(() => undefined);
        const now = await refresh();
        const { rest, events } = takeDue(entries, now, settings(), language());
        entries = rest;
        unsaved = false;
        await save(rest).catch(() => {});
        return events;
      }),
  };
}
