import { mkdir, open, rename, rm } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { syncFolder } from "./atomic-file.ts";
import { codeOf, messageOf, PikaError } from "./errors.ts";

const STALL_MS = 60_000;
const TRIES = 4;

export interface Download {
  url: string;
  path: string;
  bytes: number;
  sha256: string;
  signal?: AbortSignal;
  onProgress?(bytesSoFar: number): void;
}

export async function sha256Of(path: string): Promise<string> {
  const hasher = new Bun.CryptoHasher("sha256");
  for await (const chunk of Bun.file(path).stream()) hasher.update(chunk);
  return hasher.digest("hex");
}

/** 0 for a file that is not there. */
export const sizeOf = (path: string): number => Bun.file(path).size;

function mismatch(path: string, what: string): PikaError {
  return new PikaError("bad_download", `${basename(path)} has the wrong ${what}, so it was thrown away.`, {
    hint: "Try again. If it stays wrong, the server has another file than the one expected.",
  });
}

/** Brings `part` to its full size, or as near as the connection allows. */
async function fetchRest({ url, path, bytes, signal, onProgress }: Download, part: string): Promise<void> {
  let have = sizeOf(part);
  const stop = new AbortController();
  const stall = setTimeout(() => stop.abort(new Error("the connection stalled")), STALL_MS);
  try {
    const response = await fetch(url, {
      headers: { "Accept-Encoding": "identity", ...(have > 0 && { Range: `bytes=${have}-` }) },
      signal: AbortSignal.any(signal ? [signal, stop.signal] : [stop.signal]),
    });
    const resumed = response.status === 206 && response.headers.get("Content-Range")?.startsWith(`bytes ${have}-`);
    if (response.status !== 200 && !resumed) {
      if (response.status === 206 || response.status === 416) await rm(part, { force: true });
      throw new Error(`the server answered ${response.status}`);
    }
    if (!resumed) have = 0;
    await using file = await open(part, resumed ? "a" : "w", 0o644);
    for await (const chunk of response.body ?? []) {
      have += chunk.length;
      if (have > bytes) throw mismatch(path, "size");
      await file.appendFile(chunk);
      stall.refresh();
      onProgress?.(have);
    }
    await file.sync();
    if (have < bytes && response.headers.has("Content-Length") && !resumed) throw mismatch(path, "size");
    if (have < bytes) throw new Error("the connection broke off");
  } finally {
    clearTimeout(stall);
    stop.abort();
  }
}

async function fetchWhole(request: Download, part: string): Promise<void> {
  for (let tries = 1; sizeOf(part) < request.bytes; tries++) {
    const before = sizeOf(part);
    try {
      await fetchRest(request, part);
    } catch (cause) {
      request.signal?.throwIfAborted();
      if (cause instanceof PikaError) {
        await rm(part, { force: true });
        throw cause;
      }
      const full = codeOf(cause) === "ENOSPC";
      if (!full && tries < TRIES && sizeOf(part) !== before) continue;
      // Only the host is named: the rest of an address can hold a token.
      const what = `${basename(request.path)} from ${new URL(request.url).host}`;
      const reason = full ? "the disk is full" : messageOf(cause).replace(/\.$/, "");
      throw new PikaError("download_failed", `Couldn't download ${what}: ${reason}.`, {
        hint: `${full ? "Free some space" : "Check the network"} and try again; it goes on from where it stopped.`,
        cause,
      });
    }
  }
}

/** Resumes what an earlier try left, and puts the file at `path` only when its size and hash are right. */
export async function download(request: Download): Promise<void> {
  const { path, sha256 } = request;
  const part = `${path}.part`;
  await mkdir(dirname(path), { recursive: true });
  const resumes = sizeOf(part) > 0;
  await fetchWhole(request, part);
  if ((await sha256Of(part)) !== sha256) {
    await rm(part);
    if (resumes) return download(request);
    throw mismatch(path, "SHA-256");
  }
  await rename(part, path);
  await syncFolder(dirname(path));
}
