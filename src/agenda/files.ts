/** The agenda on the disk. What the first release can read goes in agenda.json, and all else in schedule.json. */
import { join } from "node:path";
import { z } from "zod";
import { savedFile } from "../base/saved-file.ts";
import { type Booking, bookingSchema, type Entries, idOf, kindOf, releasedSchema, unheardSchema } from "./entries.ts";

const AGENDA_FORMAT = 1;
const SCHEDULE_FORMAT = 1;

const extraSchema = bookingSchema.pick({ name: true, skips: true }).extend({ tries: z.int().optional() });
const scheduleSchema = z.object({
  savedAt: z.number(),
  bookings: z.array(bookingSchema),
  /** By id, what agenda.json has no room for. */
  extras: z.record(z.string(), extraSchema),
  unheard: z.array(unheardSchema),
  isLossUntold: z.boolean().optional(),
});

const isPlainAlarm = (booking: Booking): booking is Booking & { time: string } =>
  kindOf(booking) === "alarm" && Boolean(booking.time) && !booking.everyDays && !booking.everyMonths;

function split({ timers, bookings, unheard, isLossUntold }: Entries) {
  const alarms = bookings.filter(isPlainAlarm);
  const extras = [
    ...alarms.flatMap((one) => (one.name || one.skips ? [[idOf(one), { name: one.name, skips: one.skips }]] : [])),
    ...timers.flatMap(({ id, tries }) => (tries ? [[id, { tries }]] : [])),
  ];
  const others = bookings.filter((one) => !isPlainAlarm(one));
  return {
    agenda: releasedSchema.encode({ savedAt: 0, timers, alarms }),
    schedule: { bookings: others, extras: Object.fromEntries(extras), unheard, isLossUntold },
  };
}

export const noEntries = (): Entries => ({ timers: [], bookings: [], unheard: [] });

export interface AgendaFiles {
  stamp(): Promise<string>;
  /** `isDamaged` asks for a write, which mends the files. */
  read(): Promise<{ entries: Entries; savedAt: number; isDamaged: boolean }>;
  write(entries: Entries, savedAt: number): Promise<void>;
}

export function agendaFiles(folder: string): AgendaFiles {
  let damage: "none" | "mendable" | "lost" = "none";
  const onDamage = (isLost: boolean): void => {
    damage = isLost || damage === "lost" ? "lost" : "mendable";
  };
  const agenda = savedFile(join(folder, "agenda.json"), AGENDA_FORMAT, releasedSchema, onDamage);
  const schedule = savedFile(join(folder, "schedule.json"), SCHEDULE_FORMAT, scheduleSchema, onDamage);
  let onDisk = split(noEntries());
  return {
    stamp: async () => `${await agenda.stamp()} ${await schedule.stamp()}`,
    async read() {
      damage = "none" as typeof damage;
      const [first, second] = [await agenda.read(), await schedule.read()];
      const alarms = first?.alarms.map((alarm) => ({ ...alarm, ...second?.extras[idOf(alarm)] })) ?? [];
      const entries = {
        timers: first?.timers.map((timer) => ({ ...timer, ...second?.extras[timer.id] })) ?? [],
        bookings: [...alarms, ...(second?.bookings ?? [])],
        unheard: second?.unheard ?? [],
        isLossUntold: second?.isLossUntold || damage === "lost" || undefined,
      };
      onDisk = split(entries);
      return { entries, savedAt: Math.max(first?.savedAt ?? 0, second?.savedAt ?? 0), isDamaged: damage !== "none" };
    },
    async write(entries, savedAt) {
      const next = split(entries);
      const writeAgenda = (from: typeof next): Promise<void> => agenda.write({ ...from.agenda, savedAt });
      const writeSchedule = (from: typeof next): Promise<void> => schedule.write({ savedAt, ...from.schedule });
      const isNew = (file: keyof typeof next): boolean =>
        damage !== "none" || !Bun.deepEquals(next[file], onDisk[file]);
      const writes = [...(isNew("schedule") ? [writeSchedule] : []), ...(isNew("agenda") ? [writeAgenda] : [])];
      // An entry that goes from one file to the other arrives before it leaves, so a power cut can't lose it.
      if (next.schedule.bookings.length < onDisk.schedule.bookings.length) writes.reverse();
      await writes[0]?.(next);
      await writes[1]?.(next).catch(async (error) => {
        await writes[0]?.(onDisk).catch(() => {});
        throw error;
      });
      [onDisk, damage] = [next, "none"];
    },
  };
}
