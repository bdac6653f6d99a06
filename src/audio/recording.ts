import { createReadStream } from "node:fs";
import { resolve } from "node:path";
import { codeOf, messageOf, PikaError } from "../base/errors.ts";
import { resample } from "./resample.ts";
import { SAMPLE_RATE } from "./samples.ts";
import { decodeWav, isWav } from "./wav.ts";

const MAX_MEGABYTES = 100;
const PRESS_MINUTES = 5;
const FFMPEG_TIMEOUT_MS = 120_000;

/** How each format's files begin, read as Latin-1, and ffmpeg's name for it. */
const FORMATS = [
  { name: "WAV", start: /^(RIFF|RIFX|RF64)....WAVE/s, demuxer: "wav" },
  { name: "FLAC", start: /^fLaC/, demuxer: "flac" },
  { name: "Ogg", start: /^OggS/, demuxer: "ogg" },
  { name: "AAC", start: /^\xff[\xf0\xf1\xf8\xf9]/, demuxer: "aac" },
  { name: "MP3", start: /^(ID3|\xff[\xe2\xe3\xf2\xf3\xfa\xfb])/, demuxer: "mp3" },
  { name: "MP4 (M4A)", start: /^....(ftyp|moov)/s, demuxer: "mov" },
  { name: "WebM", start: /^.E\xdf\xa3/s, demuxer: "matroska" },
  { name: "AIFF", start: /^FORM....AIF/s, demuxer: "aiff" },
  { name: "CAF", start: /^caff/, demuxer: "caf" },
  { name: "AMR", start: /^#!AMR/, demuxer: "amr" },
  { name: "AU", start: /^\.snd/, demuxer: "au" },
  { name: "WMA", start: /^0&\xb2u/, demuxer: "asf" },
  { name: "Wave64", start: /^riff/, demuxer: "w64" },
  { name: "WavPack", start: /^wvpk/, demuxer: "wv" },
];
type Format = (typeof FORMATS)[number];

const ID3_HEADER_BYTES = 10;

/** An ID3 tag may stand before AAC or FLAC as well as MP3. Its length is written in four bytes of 7 bits. */
function formatOf(bytes: Buffer): Format | undefined {
  const at = (offset: number): Format | undefined =>
    FORMATS.find(({ start }) => start.test(bytes.toString("latin1", offset, offset + 16)));
  if (bytes.toString("latin1", 0, 3) !== "ID3") return at(0);
  const length = bytes.subarray(6, ID3_HEADER_BYTES).reduce((sum, byte) => sum * 128 + (byte & 127), 0);
  return at(ID3_HEADER_BYTES + length) ?? at(0);
}

const READ_FAILURES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

const tooLong = (path: string, limit: string): PikaError =>
  new PikaError("recording_too_long", `${path} is over ${limit}.`, {
    hint: "Cut the recording down. Of a press, Pika hears the first 60 seconds.",
  });

/** Reads as a stream, so that a pipe works and an endless file is refused. */
async function readBytes(path: string): Promise<Buffer> {
  const limit = MAX_MEGABYTES * 1e6;
  let bytes: Buffer;
  try {
    bytes = Buffer.concat(await Array.fromAsync(createReadStream(path, { end: limit })));
  } catch (cause) {
    const why = READ_FAILURES[codeOf(cause) ?? ""] ?? messageOf(cause);
    throw new PikaError("recording_unreadable", `Can't read ${path}: ${why}.`, { cause, hint: "Check the path." });
  }
  if (bytes.length > limit) throw tooLong(path, `${MAX_MEGABYTES} MB`);
  return bytes;
}

async function convert(path: string, ffmpeg: string, format: Format, minutes: number): Promise<Float32Array> {
  // Naming the demuxer keeps a playlist in disguise from making ffmpeg open other files or addresses.
  const input = ["-f", format.demuxer, "-i", `file:${resolve(path)}`];
  const output = ["-t", `${minutes * 60 + 1}`, "-ac", "1", "-ar", `${SAMPLE_RATE}`, "-f", "f32le", "-"];
  const child = Bun.spawn([ffmpeg, "-nostdin", "-loglevel", "error", ...input, ...output], {
    stderr: "pipe",
    timeout: FFMPEG_TIMEOUT_MS,
  });
  const [sound, complaints, status] = await Promise.all([
    new Response(child.stdout).arrayBuffer(),
    new Response(child.stderr).text(),
    child.exited,
  ]);
  if (status === 0) return new Float32Array(sound);
  throw new PikaError("recording_damaged", `ffmpeg can't read ${path} as ${format.name}.`, {
    hint: `Record or export it again. ${complaints.trim().split("\n").at(-1)}`,
  });
}

async function decode(path: string, bytes: Buffer, ffmpeg: string | null, minutes: number): Promise<Float32Array> {
  if (isWav(bytes)) {
    try {
      const { samples, sampleRate } = decodeWav(bytes);
      return resample(samples.subarray(0, (minutes * 60 + 1) * sampleRate), sampleRate, SAMPLE_RATE);
    } catch (error) {
      if (!(error instanceof PikaError)) throw error;
      if (error.code !== "recording_format" || !ffmpeg)
        throw new PikaError(error.code, `${path}: ${error.message}`, { hint: error.hint });
    }
  }
  const format = formatOf(bytes);
  if (!format) {
    const what = bytes.length === 0 ? "empty" : "not a recording in any format that Pika knows";
    throw new PikaError("recording_format", `${path} is ${what}.`, {
      hint: "Give a WAV file or, with ffmpeg installed, MP3, FLAC, Ogg, M4A or WebM.",
    });
  }
  if (ffmpeg) return convert(path, ffmpeg, format, minutes);
  throw new PikaError("recording_format", `${path} is in ${format.name} format, which Pika reads only with ffmpeg.`, {
    hint: "Install ffmpeg (sudo apt install ffmpeg), or save the recording as a WAV file.",
  });
}

/** A sound file as 16 kHz mono samples. */
export async function readRecording(
  path: string,
  ffmpeg = Bun.which("ffmpeg"),
  minutes = PRESS_MINUTES,
): Promise<Float32Array> {
  const samples = await decode(path, await readBytes(path), ffmpeg, minutes);
  if (samples.length > minutes * 60 * SAMPLE_RATE) throw tooLong(path, `${minutes} minutes long`);
  return samples;
}
