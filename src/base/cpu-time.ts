import { readdirSync, readFileSync } from "node:fs";

const TICKS_A_SECOND = 100;

/** The fields from `first` to `last` of a process's stat file, counted from the one after its name. */
function ticksOf(pid: string, first: number, last: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").replace(/^.*\) /s, "");
  return fields
    .split(" ")
    .slice(first, last + 1)
    .reduce((sum, ticks) => sum + Number(ticks), 0);
}

/** The CPU time of all threads so far, and on Linux of all children too, whether they have ended or not. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  let ticks = 0;
  try {
    ticks = ticksOf("self", 13, 14);
    for (const thread of readdirSync("/proc/self/task"))
      for (const child of readFileSync(`/proc/self/task/${thread}/children`, "utf8").match(/\d+/g) ?? [])
        ticks += ticksOf(child, 11, 14);
  } catch {
    // There is no /proc, or a thread has just ended.
  }
  return (user + system) / 1e6 + ticks / TICKS_A_SECOND;
}
