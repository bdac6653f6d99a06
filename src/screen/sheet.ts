import type { Bitmap } from "./frame.ts";

export function bitmapOf(width: number, height: number, isLit: (x: number, y: number) => boolean): Bitmap {
  const pixels = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) pixels[y * width + x] = isLit(x, y) ? 1 : 0;
  return { width, height, pixels };
}

export function litAt(bitmap: Bitmap, x: number, y: number): boolean {
  return x >= 0 && x < bitmap.width && bitmap.pixels[y * bitmap.width + x] === 1;
}

/** Reads pictures drawn with `#` and `.`, side by side under a line of names that starts with `=`. */
export function readSheet(sheet: string): Map<string, Bitmap> {
  const pictures = new Map<string, Bitmap>();
  for (const block of sheet.split(/\r?\n\r?\n/)) {
    const [[mark, ...names] = [], ...rows] = block
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(" "));
    if (mark !== "=") continue;
    for (const [column, name] of names.entries()) {
      const lines = rows.map((row) => row[column] ?? "");
      const width = lines[0]?.length ?? 0;
      if (width === 0 || lines.some((line) => line.length !== width)) throw new Error(`The picture ${name} is ragged`);
      const pixels = Uint8Array.from(lines.join(""), (mark) => Number(mark === "#"));
      pictures.set(name, { width, height: lines.length, pixels });
    }
  }
  return pictures;
}
