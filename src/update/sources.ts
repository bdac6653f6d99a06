import { open, rename, rm } from "node:fs/promises";
import { basename } from "node:path";
import { download } from "../base/download.ts";
import { codeOf, messageOf, PikaError } from "../base/errors.ts";
import { hostedName, MAX_MANIFEST_BYTES, manifestName, notARelease, type ReleaseFile } from "./manifest.ts";

const MANIFEST_TIMEOUT_MS = 60_000;
const STALL_MS = 60_000;
/** A Pi that has never had the time from the network starts at the day on which its system was built. */
const CLOCK_CODES = ["CERT_NOT_YET_VALID"];

export interface Source {
  signedManifest(): Promise<string>;
  /** Puts `file` at `path`, whole and checked, or else nothing. Files are taken or skipped in the manifest's order. */
  take(file: ReleaseFile, path: string, onProgress: (bytes: number) => void): Promise<void>;
  skip(file: ReleaseFile): Promise<void>;
}

/** Reads a stream in pieces of the caller's choosing, holding no more than one chunk. */
class Pieces {
  private readonly reader: ReadableStreamDefaultReader<Uint8Array>;
  private held: Uint8Array = new Uint8Array();

  constructor(stream: ReadableStream<Uint8Array>) {
    this.reader = stream.getReader();
  }

  /** Up to `most` bytes, ending after `stopByte` if that comes first. Empty at the stream's end. */
  async next(most: number, stopByte?: number): Promise<Uint8Array> {
    while (this.held.length === 0) {
      const stall = setTimeout(() => this.reader.cancel().catch(() => {}), STALL_MS);
      const { value } = await this.reader.read().finally(() => clearTimeout(stall));
      if (!value) break;
      this.held = value;
    }
    const stop = stopByte === undefined ? 0 : this.held.indexOf(stopByte) + 1;
    const piece = this.held.subarray(0, Math.min(most, stop || most));
    this.held = this.held.subarray(piece.length);
    return piece;
  }

  async manifestLine(): Promise<string> {
    const pieces: Uint8Array[] = [];
    for (let room = MAX_MANIFEST_BYTES; room > 0; ) {
      const piece = await this.next(room, 0x0a);
      pieces.push(piece);
      if (piece.length === 0 || piece.at(-1) === 0x0a) return Buffer.concat(pieces).toString();
      room -= piece.length;
    }
    throw notARelease();
  }

  async *bytesOf(file: ReleaseFile): AsyncGenerator<Uint8Array> {
    for (let left = file.bytes; left > 0; ) {
      const piece = await this.next(left);
      if (piece.length === 0) throw damaged(`it ends in the middle of ${basename(file.path)}`);
      left -= piece.length;
      yield piece;
    }
  }
}

function damaged(how: string): PikaError {
  return new PikaError("bad_download", `The update file is damaged: ${how}.`, { hint: "Fetch or copy it again." });
}

/** A `.update` file. */
export function fileSource(stream: ReadableStream<Uint8Array>): Source {
  const pieces = new Pieces(stream);
  return {
    signedManifest: () => pieces.manifestLine(),
    async skip(file) {
      for await (const _ of pieces.bytesOf(file));
    },
    async take(file, path, onProgress) {
      const part = `${path}.part`;
      const hasher = new Bun.CryptoHasher("sha256");
      let written = 0;
      await using handle = await open(part, "w");
      for await (const piece of pieces.bytesOf(file)) {
        hasher.update(piece);
        await handle.appendFile(piece);
        written += piece.length;
        onProgress(written);
      }
      if (hasher.digest("hex") !== file.sha256) {
        await rm(part);
        throw damaged(`${basename(file.path)} has the wrong SHA-256`);
      }
      await handle.sync();
      await rename(part, path);
    },
  };
}

/** A folder on a web server. */
export function webSource(folder: string, signal?: AbortSignal): Source {
  const manifest = manifestName(process.arch);
  const addressOf = (name: string): string => {
    const url = new URL(folder);
    url.pathname = `${url.pathname.replace(/\/(release-\w+\.json)?$/, "")}/${name}`;
    return url.href;
  };
  const { host } = new URL(folder);
  return {
    async signedManifest() {
      const done = new AbortController();
      try {
        const response = await fetch(addressOf(manifest), {
          headers: { "Cache-Control": "no-cache" },
          signal: AbortSignal.any([done.signal, AbortSignal.timeout(MANIFEST_TIMEOUT_MS), ...(signal ? [signal] : [])]),
        });
        if (response.ok && response.body) return await new Pieces(response.body).manifestLine();
        throw new PikaError("no_release", `${host} answered ${response.status} for ${manifest}.`, {
          hint: 'url under [update] must be the folder that holds the files from "pika release make".',
        });
      } catch (cause) {
        if (cause instanceof PikaError) throw cause;
        if (CLOCK_CODES.includes(codeOf(cause) ?? "")) {
          throw new PikaError("clock_not_set", `The clock is not set, so ${host} can't be trusted yet.`);
        }
        const reason = messageOf(cause).replaceAll(addressOf(manifest), host);
        throw new PikaError("unreachable", `Couldn't reach ${host}.`, { hint: reason });
      } finally {
        done.abort();
      }
    },
    skip: async () => {},
    take: (file, path, onProgress) => download({ ...file, url: addressOf(hostedName(file)), path, signal, onProgress }),
  };
}
