/** The homes and the recordings that the benchmark measures with. */
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { resample } from "../audio/resample.ts";
import { concatenate, SAMPLE_RATE, samplesIn } from "../audio/samples.ts";
import { encodeWav } from "../audio/wav.ts";
import { PikaError } from "../base/errors.ts";
import type { Settings } from "../settings/schema.ts";
import type { Voice } from "../voice/voice.ts";

const MOST_RECORDINGS = 500;

const ROOMS = ["Lounge", "Kitchen", "Bedroom", "Study"];
const FIXTURES = ["Lamp", "Spots", "Pendant", "Strip"];
const WINGS = "North South East West Upper Lower Front Back Guest Main Old New Small Big Red Green".split(" ");
const PLACES =
  "Attic Cellar Porch Landing Pantry Nursery Library Workshop Gym Loft Shed Terrace Patio Cabin Barn Studio";

const COMMANDS = [
  "Turn on the kitchen lights.",
  "Switch off the bedroom lamp.",
  "Set the study lamp to forty percent.",
  "Make the lounge lights blue.",
  "Set a timer for twelve minutes.",
  "Cancel the timer.",
  "Is the kitchen pendant on?",
  "Tell me the time.",
  "Turn off all the lights.",
];

const QUESTION = [
  "I am planning a long walk through the hills next spring,",
  "and my brother wants to bring his two young children along,",
  "although neither of them has ever slept in a tent before,",
  "so what should we pack in case the weather turns cold?",
];

const MIXED = [
  { name: "Lamp" },
  { name: "Fan", kind: "fan" },
  { name: "Blind", kind: "cover", class: "blind" },
  { name: "Lock", kind: "lock" },
  { name: "Thermostat", kind: "thermostat" },
  { name: "Speaker", kind: "player" },
  { name: "Window", kind: "sensor", class: "window" },
  { name: "Socket", kind: "switch" },
  { name: "Vacuum", kind: "vacuum" },
  { name: "Valve", kind: "valve" },
  { name: "Evening", kind: "scene" },
];

/** The first are worded as templates have them, and the rest more loosely. */
const MIXED_COMMANDS = [
  "turn on the ROOM lamp",
  "open the ROOM blind",
  "lock the ROOM lock",
  "set the ROOM thermostat to 21 degrees",
  "pause the ROOM speaker",
  "is the ROOM window open",
  "I'd like the blinds in the ROOM about halfway",
  "could we have it a bit warmer in the ROOM",
  "get the vacuum going in the ROOM",
  "we don't need the ROOM fan any more, switch it off",
];

const allRooms = (): string[] => [
  ...ROOMS,
  ...WINGS.flatMap((wing) => PLACES.split(" ").map((place) => `${wing} ${place}`)),
];

/** Every kind in each room, and sentences about rooms from all over that home. */
export function mixedHomeOf(size: number): { home: object; sentences: string[] } {
  const rooms = allRooms().slice(0, Math.ceil(size / MIXED.length));
  const devices = rooms.flatMap((room) => MIXED.map((it) => ({ ...it, name: `${room} ${it.name}`, room })));
  const spokenOf = rooms.filter((_, at) => at % 10 === 0);
  return {
    home: { room: ROOMS[0], devices: devices.slice(0, size) },
    sentences: spokenOf.flatMap((room) => MIXED_COMMANDS.map((text) => text.replace("ROOM", room.toLowerCase()))),
  };
}

/** The first sixteen devices are the same in a home of any size. */
export function homeOf(size: number): Pick<Settings, "room"> & { devices: object[] } {
  const devices = allRooms().flatMap((room) => FIXTURES.map((fixture) => ({ name: `${room} ${fixture}`, room })));
  return { room: ROOMS[0], devices: devices.slice(0, size) };
}

/** The owner's names and sentences, with nothing real behind them. */
export function harmlessCopy({ room, devices, commands, lessons }: Settings): object {
  return {
    room,
    lessons,
    devices: devices.map(({ name, aliases, kind, room, floor }) => ({ name, aliases, kind, room, floor })),
    commands: commands.map(({ name, sentences, lists }) => ({ name, sentences, lists })),
  };
}

async function speak(voice: Voice, text: string): Promise<Float32Array> {
  const { samples, sampleRate } = await voice.synthesise(text);
  return resample(samples, sampleRate, SAMPLE_RATE);
}

async function save(path: string, samples: Float32Array): Promise<string> {
  await Bun.write(path, encodeWav({ samples, sampleRate: SAMPLE_RATE }));
  return path;
}

/** Each has the half second that people wait before they speak, and again before they let go. */
export async function writeCommands(
  voice: Voice,
  folder: string,
  count = COMMANDS.length,
  phrase = "",
): Promise<string[]> {
  const wait = new Float32Array(samplesIn(0.5));
  const files: string[] = [];
  for (const text of COMMANDS.slice(0, count))
    files.push(
      await save(
        join(folder, `${phrase || "command"}-${files.length}.wav`),
        concatenate([wait, await speak(voice, phrase ? `${phrase}, ${text}` : text), wait]),
      ),
    );
  return files;
}

/** Speech from end to end, of each length in seconds. */
export async function writeQuestions(voice: Voice, folder: string, lengths: number[]): Promise<string[]> {
  const parts: Float32Array[] = [];
  for (const text of QUESTION) parts.push(await speak(voice, text), new Float32Array(samplesIn(0.2)));
  const question = concatenate(parts);
  const repeated = (seconds: number): Float32Array =>
    new Float32Array(samplesIn(seconds)).map((_, at) => question[at % question.length] as number);
  return Promise.all(lengths.map((seconds) => save(join(folder, `question-${seconds}.wav`), repeated(seconds))));
}

export async function recordingsIn(folder: string): Promise<string[]> {
  const names = (await readdir(folder).catch(() => [])).filter((name) => /\.wav$/i.test(name)).sort();
  if (names.length > 0 && names.length <= MOST_RECORDINGS) return names.map((name) => join(folder, name));
  throw new PikaError("bench_recordings", `Found ${names.length} WAV files in ${folder}.`, {
    hint: `Name a folder that holds from 1 to ${MOST_RECORDINGS} recorded commands.`,
  });
}
