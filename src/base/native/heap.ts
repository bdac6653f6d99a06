import { dlopen } from "bun:ffi";

const M_MMAP_THRESHOLD = -3;
const LARGE_BLOCK_BYTES = 2 ** 21;

function openGlibc() {
  try {
    return dlopen("libc.so.6", {
      mallopt: { args: ["i32", "i32"], returns: "i32" },
      malloc_trim: { args: ["usize"], returns: "i32" },
    }).symbols;
  } catch {
    // Other C libraries have neither the habit nor the cure.
    return undefined;
  }
}

const glibc = openGlibc();

/** glibc learns to keep blocks of up to 32 MB on its heap, where the gaps between them double the voice's peak. */
export function keepLargeBlocksOffHeap(): void {
  glibc?.mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK_BYTES);
}

/** Hands the heap's free pages back to the system. */
export function trimHeap(): void {
  glibc?.malloc_trim(0);
}
