import { crc32, deflateSync } from "node:zlib";
import type { Rgb } from "../home/colors.ts";
import type { Bitmap } from "./frame.ts";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const ONE_BIT_PALETTE = [1, 3];
const UNLIT: Rgb = [8, 10, 16];
const LIT: Rgb = [214, 240, 255];

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length, 0);
  bytes.write(type, 4, "latin1");
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** A PNG in the colours of a white OLED, each pixel `scale` times as large. */
export function toPng(bitmap: Bitmap, scale = 1): Uint8Array<ArrayBuffer> {
  const width = bitmap.width * scale;
  const height = bitmap.height * scale;
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  header.set(ONE_BIT_PALETTE, 8);

  // Each row starts with its filter type, here 0 for none.
  const stride = 1 + Math.ceil(width / 8);
  const rows = new Uint8Array(stride * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const index = y * stride + 1 + (x >> 3);
      const lit = bitmap.pixels[Math.floor(y / scale) * bitmap.width + Math.floor(x / scale)];
      if (lit) rows[index] = (rows[index] ?? 0) | (0x80 >> (x & 7));
    }
  }
  return new Uint8Array(
    Buffer.concat([
      SIGNATURE,
      chunk("IHDR", header),
      chunk("PLTE", Uint8Array.of(...UNLIT, ...LIT)),
      chunk("IDAT", deflateSync(rows)),
      chunk("IEND", new Uint8Array()),
    ]),
  );
}
