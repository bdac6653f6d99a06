/** Writes talk and noise to a folder, for counting false wakes with `pika listen`. eSpeak NG reads the manual aloud. */
import { join } from "node:path";
import { resample } from "../../src/audio/resample.ts";
import { SAMPLE_RATE, samplesIn } from "../../src/audio/samples.ts";
import { decodeWav, encodeWav } from "../../src/audio/wav.ts";
import * as room from "./room.ts";

const MINUTES_A_FILE = 5;
const VOICES = ["en-us", "en-us+f3", "en-us+m3", "en-gb", "en-gb+f2"];
const NOISES = [room.hiss, room.hum, room.dishes, room.music];
const PAGES = ["architecture", "building", "devices", "questions", "updates", "console", "understanding", "image"];

const [folder, minutes = "60"] = process.argv.slice(2);
if (!folder) throw new Error("Usage: make-talk.ts FOLDER [MINUTES]");

const pages = await Promise.all(PAGES.map((page) => Bun.file(join(import.meta.dir, `../../docs/${page}.md`)).text()));
const sentences =
  pages
    .join(" ")
    .replace(/\s+/g, " ")
    .match(/[A-Z][a-z ,']{20,160}\./g) ?? [];
const random = room.seeded("talk");

let said = 0;
for (let index = 0; index < Number(minutes) / MINUTES_A_FILE; index++) {
  const sound = room.silence(60 * MINUTES_A_FILE);
  const noise = room.atPower(
    (NOISES[index % NOISES.length] ?? room.hiss)(15, random),
    10 ** room.between(-5, -4, random),
  );
  for (let at = 0; at < sound.length; at += noise.length) room.addInto(sound, noise, at);
  for (let at = 0; at < sound.length; ) {
    const voice = ["-s", Math.round(room.between(140, 190, random)), "-v", room.pick(VOICES, random)];
    const wav = await Bun.$`espeak-ng --stdout ${voice} ${sentences[said++ % sentences.length]}`.arrayBuffer();
    const { samples, sampleRate } = decodeWav(new Uint8Array(wav));
    const speech = room.atPower(resample(samples, sampleRate, SAMPLE_RATE), 1e-3);
    room.addInto(sound, speech, at);
    at += speech.length + samplesIn(room.between(0.2, 1.5, random));
  }
  await Bun.write(join(folder, `talk-${index}.wav`), encodeWav({ samples: sound, sampleRate: SAMPLE_RATE }));
}
console.log(`Said ${said} sentences, drawn from ${sentences.length}.`);
