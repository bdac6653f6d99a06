import { dlopen, type Pointer, ptr, read, toArrayBuffer } from "bun:ffi";
import { closeSync, openSync } from "node:fs";
import { getSystemErrorName } from "node:util";

const PROT_READ_WRITE = 3;
const MAP_SHARED = 1;

function load() {
  const { symbols } = dlopen("libc.so.6", {
    ioctl: { args: ["i32", "u64", "u64"], returns: "i32" },
    mmap: { args: ["ptr", "u64", "i32", "i32", "i32", "i64"], returns: "i64" },
    __errno_location: { args: [], returns: "ptr" },
  });
  // Looked up now, since a first call between a failure and its errno could overwrite it.
  return { ...symbols, errno: symbols.__errno_location() as Pointer };
}

// Loaded on first use, so that importing this file is harmless on macOS.
let libc: ReturnType<typeof load> | undefined;

/** Shaped like the errors of `node:fs`, with a `code` such as "EBUSY". */
function systemError(call: string, errno: number): Error {
  const code = getSystemErrorName(-errno);
  return Object.assign(new Error(`${code}: ${call} failed`), { code });
}

export function ioctl(fd: number, request: number, argument: Uint8Array | number): void {
  libc ??= load();
  const result = libc.ioctl(fd, request, typeof argument === "number" ? argument : ptr(argument));
  if (result < 0) throw systemError("ioctl", read.i32(libc.errno));
}

/** Maps the start of a device for the rest of the process's life. */
export function mapWords(path: string, bytes: number): Uint32Array {
  libc ??= load();
  const fd = openSync(path, "rs+");
  try {
    const address = Number(libc.mmap(null, bytes, PROT_READ_WRITE, MAP_SHARED, fd, 0));
    if (address === -1) throw systemError("mmap", read.i32(libc.errno));
    return new Uint32Array(toArrayBuffer(address as Pointer, 0, bytes));
  } finally {
    closeSync(fd);
  }
}
