import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import fc from "fast-check";
import { readRecording } from "../../src/audio/recording.ts";
import { Resampler, resample } from "../../src/audio/resample.ts";
import { concatenate, powerOf } from "../../src/audio/samples.ts";
import { decodeWav, encodeWav } from "../../src/audio/wav.ts";
import { PikaError } from "../../src/base/errors.ts";
import { fileSource } from "../../src/hardware/audio/file.ts";
import { lacks, scratchFolder } from "../support/basics.ts";

const tone = (hertz, rate, seconds = 0.5) =>
  Float32Array.from({ length: rate * seconds }, (_, at) => 0.5 * Math.sin((2 * Math.PI * hertz * at) / rate));
const middle = (samples) => samples.subarray(1000, 7000);
const errorDb = (got, wanted) =>
  10 * Math.log10(powerOf(middle(got).map((value, at) => value - middle(wanted)[at])) / powerOf(middle(wanted)));
const TONE = tone(440, 16_000);
const TONE_WAV = Buffer.from(encodeWav({ samples: TONE, sampleRate: 16_000 }));
const folder = scratchFolder();

async function saved(name, bytes) {
  await Bun.write(join(folder, name), bytes);
  return join(folder, name);
}

async function converted(name, options) {
  await Bun.$`ffmpeg -y -loglevel error -i ${await saved("tone.wav", TONE_WAV)} ${options.split(" ")} ${join(folder, name)}`;
  return join(folder, name);
}

describe("resampling", () => {
  test.each([8000, 11_025, 22_050, 44_100, 44_101, 48_000, 96_000])("keeps a tone from %d Hz", (rate) => {
    const result = resample(tone(1000, rate, 1), rate, 16_000);
    expect(result.length).toBe(16_000);
    expect(errorDb(result, tone(1000, 16_000))).toBeLessThan(-60);
  });

  test("does not fold what is too high into the speech", () => {
    expect(powerOf(middle(resample(tone(8500, 48_000), 48_000, 16_000)))).toBeLessThan(1e-7);
  });

  test("gives the same samples however the stream is cut", () => {
    const rate = fc.constantFrom(8000, 16_000, 22_050, 48_000);
    const input = TONE.subarray(0, 2000);
    const property = fc.property(rate, rate, fc.array(fc.nat(2000), { maxLength: 8 }), (from, to, cuts) => {
      const edges = [0, ...cuts.sort((a, b) => a - b), 2000];
      const resampler = new Resampler(from, to);
      const parts = edges.slice(1).map((end, at) => resampler.push(input.subarray(edges[at], end)));
      expect(concatenate([...parts, resampler.flush()])).toEqual(resample(input, from, to));
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

describe("WAV", () => {
  test.each([0, 0x7fff_ffff, 0xffff_ffff])("a streamed header with the length %d is read to the end", (length) => {
    const bytes = Buffer.from(TONE_WAV);
    for (const at of [4, 40]) bytes.writeUInt32LE(length, at);
    expect(decodeWav(bytes).samples.length).toBe(TONE.length);
  });

  test("chunks of odd length before and after the sound are skipped", () => {
    const extra = Buffer.from("LIST\x03\0\0\0abc\0", "latin1");
    const bytes = Buffer.concat([TONE_WAV.subarray(0, 12), extra, TONE_WAV.subarray(12), extra]);
    expect(decodeWav(bytes)).toEqual(decodeWav(TONE_WAV));
  });

  test("channels in opposite phase do not cancel", () => {
    const interleaved = Float32Array.from([...TONE].flatMap((value) => [value, -value]));
    const bytes = Buffer.from(encodeWav({ samples: interleaved, sampleRate: 16_000 }));
    bytes.writeUInt16LE(2, 22);
    expect(powerOf(decodeWav(bytes).samples)).toBeCloseTo(powerOf(TONE));
  });

  test("a damaged file gives finite samples or a clear error", () => {
    const damage = fc.array(fc.tuple(fc.nat(47), fc.nat(255)), { maxLength: 4 });
    const property = fc.property(damage, fc.nat(200), (changes, length) => {
      const bytes = Buffer.from(TONE_WAV.subarray(0, length));
      for (const [at, value] of changes) bytes[at] = value;
      let sound = null;
      try {
        sound = decodeWav(bytes);
      } catch (error) {
        return error instanceof PikaError;
      }
      return sound.samples.every(Number.isFinite);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe.skipIf(lacks("ffmpeg"))("files that ffmpeg wrote", () => {
  test.each([
    "-c:a pcm_u8 -ar 8000",
    "-c:a pcm_s16le -ar 44100 -ac 2",
    "-c:a pcm_s24le -ar 96000 -ac 2",
    "-c:a pcm_s32le -ar 48000",
    "-c:a pcm_f32le -ar 22050",
    "-c:a pcm_f64le -rf64 always",
  ])("WAV with %s needs no ffmpeg to read", async (options) => {
    const samples = await readRecording(await converted("other.wav", options), null);
    const gain = Math.sqrt(powerOf(TONE) / powerOf(samples));
    expect(gain).toBeWithin(0.9, 1.5);
    const levelled = samples.map((value) => value * gain);
    expect(errorDb(levelled, TONE)).toBeLessThan(-30);
  });

  test.each([
    ["a.mp3", "-ar 44100", "MP3"],
    ["a.flac", "-ar 48000", "FLAC"],
    ["a.aac", "-ar 16000 -write_id3v2 1 -metadata title=Tone", "AAC"],
    ["a.m4a", "-ar 44100", "M4A"],
    ["a.webm", "-ar 48000", "WebM"],
    ["a.wav", "-c:a pcm_mulaw", "µ-law"],
  ])("%s goes through ffmpeg, and without it the error names the format", async (name, options, format) => {
    const path = await converted(name, options);
    // Raw AAC does not say that its encoder began with a frame of 1,024 samples.
    const samples = (await readRecording(path)).subarray(format === "AAC" ? 1024 : 0);
    expect(errorDb(samples, TONE)).toBeLessThan(-15);
    await expect(readRecording(path, null)).rejects.toThrow(format);
  });
});

test("a path that is no recording is refused with the reason", async () => {
  await expect(readRecording(join(folder, "absent.wav"))).rejects.toThrow("no such file");
  await expect(readRecording(folder)).rejects.toThrow("it is a folder");
  await expect(readRecording(await saved("empty.wav", ""))).rejects.toThrow("is empty");
  await expect(readRecording(await saved("text.wav", "hello there"))).rejects.toThrow("not a recording");
  await expect(readRecording(await saved("cut.wav", TONE_WAV.subarray(0, 30)))).rejects.toThrow("cut short");
  await expect(readRecording("/dev/zero")).rejects.toThrow("over 100 MB");
  const long = encodeWav({ samples: new Float32Array(16_000 * 302), sampleRate: 16_000 });
  await expect(readRecording(await saved("long.wav", long))).rejects.toThrow("over 5 minutes");
});

describe("a file as the source of a press", () => {
  test("in real time, every sample arrives, and none early", async () => {
    const chunks = [];
    const startedAt = performance.now();
    await fileSource(TONE, { realtime: true }).record((chunk) => chunks.push(chunk), new AbortController().signal);
    expect(performance.now() - startedAt).toBeGreaterThan(499);
    expect(concatenate(chunks)).toEqual(TONE);
  });

  test("otherwise nothing arrives before the release", async () => {
    const chunks = [];
    const release = new AbortController();
    const recording = fileSource(TONE, { realtime: false }).record((chunk) => chunks.push(chunk), release.signal);
    await Bun.sleep(5);
    expect(chunks).toEqual([]);
    release.abort();
    await recording;
    expect(chunks).toEqual([TONE]);
  });
});

test("a big-endian WAV file gives the same sound", async () => {
  const bytes = Buffer.from(TONE_WAV);
  bytes.write("RIFX");
  for (const at of [4, 16, 24, 28, 40]) bytes.subarray(at, at + 4).swap32();
  for (const at of [20, 22, 32, 34]) bytes.subarray(at, at + 2).swap16();
  bytes.subarray(44).swap16();
  expect(errorDb(await readRecording(await saved("big.wav", bytes), null), TONE)).toBeLessThan(-60);
});
