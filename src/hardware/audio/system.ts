import { accessSync, constants } from "node:fs";
import { PikaError } from "../../base/errors.ts";
import type { Environment } from "../../base/paths.ts";
import { isDenied, missingGroup } from "../permission.ts";
import { CARDS_FOLDER, type Role } from "./cards.ts";

/** The computer's side of sound. */
export interface SoundSystem {
  platform: NodeJS.Platform;
  env: Environment;
  cardsFolder: string;
}

export const THIS_COMPUTER: SoundSystem = { platform: process.platform, env: process.env, cardsFolder: CARDS_FOLDER };

const KEPT_COMPLAINT_CHARACTERS = 1000;

export const isInstalled = (program: string, { env }: SoundSystem): boolean =>
  Bun.which(program, { PATH: env.PATH ?? "" }) !== null;

export function notInstalled(role: Role, program: string, { platform }: SoundSystem): PikaError {
  return new PikaError(`${role}_no_program`, `The ${role} needs the program ${program}.`, {
    hint: `Install it with "${platform === "darwin" ? "brew install sox" : "sudo apt install alsa-utils"}".`,
  });
}

/** Sound goes through a child process, so that a driver that hangs or crashes can't take Pika with it. */
export function startSoundProgram(command: string[], system: SoundSystem, signal: AbortSignal, input?: Uint8Array) {
  // In the C locale, because `explainSound` reads its complaints.
  const env = { ...system.env, LC_ALL: "C" };
  // Killing it closes the card, which drops whatever is still in its buffer.
  const child = Bun.spawn(command, { env, signal, killSignal: "SIGKILL", stdin: input ?? "ignore", stderr: "pipe" });
  /** Resolves when the program has ended and let go of the card; with its last words, if it failed. */
  async function end(): Promise<string | undefined> {
    let complaint = "";
    for await (const chunk of child.stderr)
      complaint = (complaint + Buffer.from(chunk)).slice(-KEPT_COMPLAINT_CHARACTERS);
    return (await child.exited) === 0 ? undefined : complaint.trim() || `${command[0]} was stopped`;
  }
  return { output: child.stdout, ended: end(), kill: () => child.kill("SIGKILL") };
}

/** ALSA reports a card that it may not open as one that is not there, so ask the system. */
function soundIsDenied(): boolean {
  try {
    accessSync("/dev/snd/timer", constants.R_OK);
    return false;
  } catch (error) {
    return isDenied(error);
  }
}

export function explainSound(role: Role, complaint: string): PikaError {
  const isNotFound = complaint.includes("audio open error: No such");
  if (complaint.includes("Permission denied") || (isNotFound && soundIsDenied()))
    return missingGroup("audio", `the ${role}`, complaint);
  if (complaint.includes("resource busy")) {
    return new PikaError(`${role}_busy`, `Another program is using the ${role}.`, {
      hint: `Stop it: "sudo fuser -v /dev/snd/*" names it, and "sudo systemctl stop pika" stops another Pika. On a desktop, set [audio] ${role} = "default".`,
    });
  }
  if (isNotFound) {
    return new PikaError(`${role}_absent`, `No ${role} was found.`, { hint: `Plug one in, or check [audio] ${role}.` });
  }
  if (/(read|write) error: No such device/.test(complaint)) {
    return new PikaError(`${role}_absent`, `The ${role} was unplugged.`, { hint: "Plug it in again." });
  }
  return new PikaError(`${role}_failed`, `The ${role} does not work.`, {
    hint: `Plug it in again, and check [audio] ${role}. The cause: ${complaint.split("\n").at(-1)}`,
  });
}
