// The kernel's GPIO character device, version 2. Sizes and offsets are those of <linux/gpio.h>.
import { ioctl } from "../libc.ts";

const GET_CHIP_INFO = 0x8044b401;
const GET_LINE_INFO = 0xc100b405;
const GET_LINE = 0xc250b407;
const GET_VALUES = 0xc010b40e;
const SET_VALUES = 0xc010b40f;
const FIONBIO = 0x5421;

const NAME_BYTES = 32;
const EVENT_BYTES = 48;
const RISING_EVENT = 1;
const OUTPUT_VALUES_ATTRIBUTE = 2;
const DEBOUNCE_ATTRIBUTE = 3;

export const FLAGS = {
  activeLow: 1 << 1,
  input: 1 << 2,
  output: 1 << 3,
  bothEdges: (1 << 4) | (1 << 5),
  pull: { up: 1 << 8, down: 1 << 9, none: 1 << 10 },
};

const nameAt = (struct: Buffer, offset: number): string =>
  struct.toString("utf8", offset, offset + NAME_BYTES).split("\0")[0] ?? "";

export function chipLabel(chip: number): string {
  const info = Buffer.alloc(68);
  ioctl(chip, GET_CHIP_INFO, info);
  return nameAt(info, 32);
}

/** The name that the line's holder gave, if any. */
export function lineConsumer(chip: number, offset: number): string {
  const info = Buffer.alloc(256);
  info.writeUInt32LE(offset, 64);
  ioctl(chip, GET_LINE_INFO, info);
  return nameAt(info, 32);
}

export interface LineRequest {
  offset: number;
  consumer: string;
  flags: number;
  debounceMs?: number;
}

/** Returns the line's descriptor. An output is inactive from the first instant: its level is part of the request. */
export function requestLine(chip: number, { offset, consumer, flags, debounceMs }: LineRequest): number {
  const request = Buffer.alloc(592);
  request.writeUInt32LE(offset, 0);
  request.write(consumer, 256, NAME_BYTES - 1);
  request.writeUInt32LE(flags, 288);
  const setAttribute = (id: number, value: number): void => {
    request.writeUInt32LE(1, 296);
    request.writeUInt32LE(id, 320);
    request.writeUInt32LE(value, 328);
    request.writeUInt32LE(1, 336);
  };
  if (flags & FLAGS.output) setAttribute(OUTPUT_VALUES_ATTRIBUTE, 0);
  else if (debounceMs) setAttribute(DEBOUNCE_ATTRIBUTE, debounceMs * 1000);
  request.writeUInt32LE(1, 560);
  ioctl(chip, GET_LINE, request);
  return request.readInt32LE(588);
}

// One line's bit and mask. Shared, so that PWM makes no garbage.
const values = new Uint8Array(16).fill(1, 8, 9);

export function getLine(line: number): boolean {
  ioctl(line, GET_VALUES, values);
  return values[0] === 1;
}

export function setLine(line: number, active: boolean): void {
  values[0] = Number(active);
  ioctl(line, SET_VALUES, values);
}

/** The line's level after each edge. Bun waits for a non-blocking descriptor in epoll, so a quiet line costs nothing. */
export function watchLine(
  line: number,
  onEdge: (active: boolean) => void,
): { ended: Promise<void>; stop(): Promise<void> } {
  ioctl(line, FIONBIO, Uint8Array.of(1, 0, 0, 0));
  const reader = Bun.file(line).stream().getReader();
  async function pump(): Promise<void> {
    // The kernel hands over whole events only.
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      for (let at = 0; at < read.value.length; at += EVENT_BYTES) onEdge(read.value[at + 8] === RISING_EVENT);
    }
  }
  return { ended: pump(), stop: () => reader.cancel().catch(() => {}) };
}
