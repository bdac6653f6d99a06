/** Pika's own MPD: a child process, on a socket that only Pika's user can open. */
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pause } from "../../base/waiting.ts";
import { failure } from "../../home/failures.ts";
import { type MpdLine, quoted } from "./line.ts";

const POLL_MS = 50;
const GOODBYE_MS = 2000;
const KEPT_COMPLAINT_CHARACTERS = 500;

/** Where the SD card image has it. One that the owner installs comes first. */
export const CARD_MPD = "/usr/lib/pika/mpd";

const find = (program: string): string | null => Bun.which(program, { PATH: process.env.PATH ?? "" });

export const findMpd = (): string | null => find("mpd") ?? find(CARD_MPD);

export const socketIn = (home: string): string => join(home, "socket");

export interface Daemon {
  /** Where it keeps its index and its queue. */
  home: string;
  music?: string;
  /** With none, it plays in silence. */
  alsa?: string;
}

export function configOf({ home, music, alsa }: Daemon): string {
  const lines = (values: Record<string, string | undefined>): string[] =>
    Object.entries(values).flatMap(([key, value]) => (value === undefined ? [] : `${key} ${quoted(value)}`));
  const output = alsa ? { type: "alsa", device: alsa, buffer_time: "200000" } : { type: "null" };
  return [
    ...lines({ bind_to_address: socketIn(home), zeroconf_enabled: "no", log_level: "warning" }),
    ...lines({ state_file: join(home, "state"), state_file_interval: "10" }),
    ...lines({ max_playlist_length: "100000", max_output_buffer_size: "32768" }),
    ...lines(music ? { music_directory: music, db_file: join(home, "index"), auto_update: "yes" } : {}),
    // The card's own volume is the voice's too, so only a software one can duck.
    ...["audio_output {", ...lines({ name: "Pika", mixer_type: "software", ...output }), "}", ""],
  ].join("\n");
}

/** Starts MPD, and resolves with the first line that `open` gets to it. */
export async function startDaemon(
  daemon: Daemon,
  open: () => Promise<MpdLine>,
  signal: AbortSignal,
): Promise<{ line: MpdLine; stop(): Promise<void> }> {
  const program = findMpd();
  if (!program) {
    throw failure("mpd_missing", 'Add it with "sudo apt install --no-install-recommends mpd". Pika starts it itself.');
  }
  const config = join(daemon.home, "mpd.conf");
  await mkdir(daemon.home, { recursive: true, mode: 0o700 });
  await writeFile(config, configOf(daemon));
  // With this, a Pika that is killed leaves no music playing that nobody can stop.
  const tied = find("setpriv") ? ["setpriv", "--pdeathsig", "TERM"] : [];
  const child = Bun.spawn([...tied, program, "--no-daemon", "--stderr", config], { stdout: "ignore", stderr: "pipe" });
  let complaint = "";
  const ended = (async () => {
    for await (const chunk of child.stderr)
      complaint = (complaint + Buffer.from(chunk)).slice(-KEPT_COMPLAINT_CHARACTERS);
    await child.exited;
  })();

  async function stop(): Promise<void> {
    child.kill();
    const overdue = setTimeout(() => child.kill("SIGKILL"), GOODBYE_MS);
    await ended;
    clearTimeout(overdue);
  }

  while (!signal.aborted && child.exitCode === null && child.signalCode === null) {
    const line = await open().catch(() => pause(POLL_MS, signal));
    if (line) return { line, stop };
  }
  await stop();
  throw failure("mpd_down", `MPD would not start: ${complaint.trim().split("\n").at(-1)}`);
}
