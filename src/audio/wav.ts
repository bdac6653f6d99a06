import { PikaError } from "../base/errors.ts";
import { powerOf, toPcm } from "./samples.ts";
import type { Sound } from "./speaker.ts";

const PCM = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
const COMPRESSED: Record<number, string> = {
  2: "ADPCM",
  6: "A-law",
  7: "µ-law",
  17: "IMA ADPCM",
  49: "GSM",
  85: "MP3",
};
const MIN_RATE = 4000;
const MAX_RATE = 384_000;
const MAX_CHANNELS = 32;

type ReadSample = (view: DataView, at: number, little: boolean) => number;

/** By encoding and bytes a sample. */
const READERS: Record<string, ReadSample> = {
  [`${PCM}/1`]: (view, at) => (view.getUint8(at) - 128) / 2 ** 7,
  [`${PCM}/2`]: (view, at, little) => view.getInt16(at, little) / 2 ** 15,
  [`${PCM}/3`]: (view, at, little) =>
    (view.getInt8(little ? at + 2 : at) * 2 ** 16 + view.getUint16(little ? at : at + 1, little)) / 2 ** 23,
  [`${PCM}/4`]: (view, at, little) => view.getInt32(at, little) / 2 ** 31,
  [`${FLOAT}/4`]: (view, at, little) => view.getFloat32(at, little),
  [`${FLOAT}/8`]: (view, at, little) => view.getFloat64(at, little),
};

interface Format {
  channels: number;
  sampleRate: number;
  sampleBytes: number;
  read(view: DataView, at: number): number;
}

const tagAt = (bytes: Uint8Array, at: number): string => String.fromCharCode(...bytes.subarray(at, at + 4));

const damaged = (why: string): PikaError =>
  new PikaError("recording_damaged", `The WAV file is damaged: ${why}.`, { hint: "Record or export it again." });

export const isWav = (bytes: Uint8Array): boolean =>
  ["RIFF", "RIFX", "RF64"].includes(tagAt(bytes, 0)) && tagAt(bytes, 8) === "WAVE";

function readFormat(view: DataView, at: number, size: number, little: boolean): Format {
  if (size < 16) throw damaged("its header is cut short");
  const declared = view.getUint16(at, little);
  const encoding = declared === EXTENSIBLE && size >= 26 ? view.getUint16(at + 24, little) : declared;
  const channels = view.getUint16(at + 2, little);
  const sampleRate = view.getUint32(at + 4, little);
  if (channels < 1 || channels > MAX_CHANNELS) throw damaged(`it claims ${channels} channels`);
  if (sampleRate < MIN_RATE || sampleRate > MAX_RATE) throw damaged(`it claims ${sampleRate} samples a second`);
  const bits = view.getUint16(at + 14, little);
  const sampleBytes = Math.ceil(bits / 8);
  const read = READERS[`${encoding}/${sampleBytes}`];
  if (read) return { channels, sampleRate, sampleBytes, read: (data, place) => read(data, place, little) };
  const name = COMPRESSED[encoding] ?? `${bits}-bit encoding ${encoding}`;
  throw new PikaError("recording_format", `The WAV file holds ${name} sound, which Pika can't read by itself.`, {
    hint: "Install ffmpeg, or save the recording as a 16-bit PCM WAV file.",
  });
}

/** The mean of the channels, unless they cancel, as those of a miswired microphone do: then the loudest. */
function mixDown(channels: Float32Array[]): Float32Array {
  const powers = channels.map(powerOf);
  const most = Math.max(...powers);
  const loudest = channels[powers.indexOf(most)] as Float32Array;
  if (channels.length === 1) return loudest;
  const mean = new Float32Array(loudest.length);
  for (const channel of channels)
    for (let at = 0; at < mean.length; at++)
      mean[at] = (mean[at] as number) + (channel[at] as number) / channels.length;
  return powerOf(mean) < most / 10 ? loudest : mean;
}

function readSamples(view: DataView, start: number, size: number, format: Format): Float32Array {
  const frameBytes = format.channels * format.sampleBytes;
  const readChannel = (_: unknown, channel: number): Float32Array => {
    const samples = new Float32Array(Math.floor(size / frameBytes));
    for (let frame = 0; frame < samples.length; frame++) {
      const value = Math.fround(format.read(view, start + frame * frameBytes + channel * format.sampleBytes));
      samples[frame] = Number.isFinite(value) ? value : 0;
    }
    return samples;
  };
  return mixDown(Array.from({ length: format.channels }, readChannel));
}

/** Reads integer or floating-point WAV, of any rate and number of channels, as mono. */
export function decodeWav(bytes: Uint8Array): Sound {
  if (!isWav(bytes)) throw damaged("it has no WAV header");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const little = tagAt(bytes, 0) !== "RIFX";
  let format: Format | undefined;
  let data: { start: number; size: number } | undefined;
  for (let start = 20; start <= bytes.length && !(format && data); ) {
    const tag = tagAt(bytes, start - 8);
    const rest = bytes.length - start;
    const size = Math.min(view.getUint32(start - 4, little), rest);
    if (tag === "fmt ") format = readFormat(view, start, size, little);
    // A recorder that streams can't know the length, and writes zero or a huge number.
    if (tag === "data") data = { start, size: size || rest };
    start += size + (size % 2) + 8;
  }
  if (!format) throw damaged("it does not say what format it is in");
  if (!data) throw damaged("it holds no sound");
  return { samples: readSamples(view, data.start, data.size, format), sampleRate: format.sampleRate };
}

/** Writes 16-bit mono WAV. */
export function encodeWav({ samples, sampleRate }: Sound): Uint8Array {
  const bytes = Buffer.concat([Buffer.alloc(44), toPcm(samples)]);
  bytes.write("RIFF", 0);
  bytes.writeUInt32LE(bytes.length - 8, 4);
  bytes.write("WAVEfmt ", 8);
  bytes.writeUInt32LE(16, 16);
  bytes.writeUInt16LE(PCM, 20);
  bytes.writeUInt16LE(1, 22);
  bytes.writeUInt32LE(sampleRate, 24);
  bytes.writeUInt32LE(2 * sampleRate, 28);
  bytes.writeUInt16LE(2, 32);
  bytes.writeUInt16LE(16, 34);
  bytes.write("data", 36);
  bytes.writeUInt32LE(2 * samples.length, 40);
  return bytes;
}
