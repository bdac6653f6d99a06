export const WIDTH = 128;
export type ScreenHeight = 32 | 64;

/** A one-bit picture, such as a letter or an icon. */
export interface Bitmap {
  readonly width: number;
  readonly height: number;
  /** One byte a pixel, 0 or 1, row by row. */
  readonly pixels: Uint8Array;
}

/** One picture for the OLED. Whatever is drawn outside it is cut off. */
export class Frame implements Bitmap {
  readonly width = WIDTH;
  readonly pixels: Uint8Array;

  constructor(readonly height: number = 64) {
    this.pixels = new Uint8Array(WIDTH * height);
  }

  get(x: number, y: number): boolean {
    return x >= 0 && x < WIDTH && this.pixels[y * WIDTH + x] === 1;
  }

  set(x: number, y: number, lit = true): void {
    if (x >= 0 && x < WIDTH && y >= 0 && y < this.height) this.pixels[y * WIDTH + x] = lit ? 1 : 0;
  }

  fill(left: number, top: number, width: number, height: number, lit = true): void {
    for (let y = top; y < top + height; y++) for (let x = left; x < left + width; x++) this.set(x, y, lit);
  }

  /** Draws the bitmap's lit pixels and leaves the others as they are. */
  draw(bitmap: Bitmap, left: number, top: number, lit = true): void {
    for (let y = 0; y < bitmap.height; y++) {
      for (let x = 0; x < bitmap.width; x++) if (bitmap.pixels[y * bitmap.width + x]) this.set(left + x, top + y, lit);
    }
  }

  equals(other: Frame): boolean {
    return Buffer.compare(this.pixels, other.pixels) === 0;
  }

  /** As OLED controllers store it: pages of 8 rows, a byte a column, with the top row in bit 0. */
  toPages(): Uint8Array {
    const pages = new Uint8Array(this.pixels.length / 8);
    for (let y = 0; y < this.height; y++) {
      for (let x = 0; x < WIDTH; x++) {
        const index = (y >> 3) * WIDTH + x;
        if (this.get(x, y)) pages[index] = (pages[index] ?? 0) | (1 << (y & 7));
      }
    }
    return pages;
  }
}
