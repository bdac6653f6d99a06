/** A music folder of silent, tagged files. */
import { join } from "node:path";
import { encodeWav } from "../audio/wav.ts";

export interface Song {
  title?: string;
  artist?: string;
  album?: string;
  genre?: string;
}

const FRAMES = { title: "TIT2", artist: "TPE1", album: "TALB", genre: "TCON" } as const;

const syncsafe = (size: number): Buffer => Buffer.from([21, 14, 7, 0].map((shift) => (size >> shift) & 0x7f));

/** A WAV file with an ID3v2.4 tag in UTF-8. */
export function songFile(song: Song, seconds: number): Buffer {
  const frames = Buffer.concat(
    Object.entries(song).flatMap(([field, value]) => {
      const text = Buffer.from(`\x03${value}`);
      return [Buffer.from(FRAMES[field as keyof Song]), syncsafe(text.length), Buffer.alloc(2), text];
    }),
  );
  const padded = Buffer.concat([frames, Buffer.alloc(2 - (frames.length % 2))]);
  const tag = Buffer.concat([Buffer.from("ID3\x04\0\0"), syncsafe(padded.length), padded]);
  const sound = encodeWav({ samples: new Float32Array(8000 * seconds), sampleRate: 8000 });
  const file = Buffer.concat([sound, Buffer.from("id3 \0\0\0\0"), tag]);
  file.writeUInt32LE(tag.length, sound.length + 4);
  file.writeUInt32LE(file.length - 8, 4);
  return file;
}

const FIRST =
  "Amber Broken Crimson Distant Electric Fallen Golden Hollow Iron Jade Kindred Lonely Midnight Northern Open Paper Quiet Restless Silver Tender".split(
    " ",
  );
const SECOND =
  "Anchor Bridge Candle Desert Engine Feather Garden Harbour Island Journey Kingdom Lantern Mirror Night Ocean Prairie River Shadow Thunder Valley Window Winter Letter Morning Highway".split(
    " ",
  );
const THIRD =
  "Blues Waltz Song Dance Dream Story Hymn Ballad Lullaby March Serenade Suite Tango Theme Anthem Echo Reel Round Carol Chant".split(
    " ",
  );
const GENRES = "Jazz Rock Folk Classical Soul Pop Country Reggae".split(" ");

/** Each number below 500 has a name of its own. */
const pair = (number: number): string => `${FIRST[number % 20]} ${SECOND[Math.floor(number / 20) % 25]}`;

/** Ten songs to an album, and four albums to an artist. Only the last is long enough to play, and its name is returned. */
export async function writeSongs(folder: string, count: number): Promise<string> {
  let last = "";
  for (let number = 0; number < count; number++) {
    const [album, artist] = [Math.floor(number / 10), Math.floor(number / 40)];
    const song = {
      title: `${pair(number)} ${THIRD[Math.floor(number / 500) % 20]}${number < 10_000 ? "" : " Again"}`,
      album: `${THIRD[Math.floor(album / 500) % 20]} of the ${pair(album)}`,
      artist: `The ${pair(artist)} Band`,
      genre: GENRES[artist % GENRES.length],
    };
    await Bun.write(join(folder, `${album}`, `${number}.wav`), songFile(song, number === count - 1 ? 60 : 0.05));
    last = `${song.title} by ${song.artist}`;
  }
  return last;
}
