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

/** The first sixteen devices are the same in a home of any size. */
export function homeOf(size: number): Pick<Settings, "room"> & { devices: object[] } {
  const rooms = [...ROOMS, ...WINGS.flatMap((wing) => PLACES.split(" ").map((place) => `${wing} ${place}`))];
  const devices = rooms.flatMap((room) => FIXTURES.map((fixture) => ({ name: `${room} ${fixture}`, room })));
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
