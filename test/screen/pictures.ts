import { join } from "node:path";
import { toPng } from "../../src/screen/png.ts";
import { render } from "../../src/screen/render.ts";
import { bitmapOf } from "../../src/screen/sheet.ts";
import { ROOT } from "../support/basics.ts";
import { SCENES } from "./scenes.ts";

const MARGIN = 5;
const GALLERY = ["idle-address", "recording", "done", "question", "answer", "timer", "ringing", "pairing", "updating"];

function frameOf(name, height) {
  const { status, moment } = SCENES[name];
  return render(status, { ...moment, height });
}

/** Frames in a grid, with a line between them. */
function grid(frames, columns) {
  const width = 128 + 2 * MARGIN + 1;
  const height = frames[0].height + 2 * MARGIN + 1;
  return bitmapOf(width * columns - 1, (height * frames.length) / columns - 1, (x, y) => {
    const frame = frames[Math.floor(y / height) * columns + Math.floor(x / width)];
    return (
      x % width === width - 1 || y % height === height - 1 || frame.get((x % width) - MARGIN, (y % height) - MARGIN)
    );
  });
}

const gallery = (height) =>
  grid(
    GALLERY.map((name) => frameOf(name, height)),
    3,
  );

/** Each picture in the repository, and the way to draw it. A golden picture has both panel sizes side by side. */
export const PICTURES = [
  ...Object.keys(SCENES).map((name) => [
    `test/screen/golden/${name}.png`,
    () => toPng(grid([frameOf(name, 64), frameOf(name, 32)], 2), 3),
  ]),
  ["docs/pictures/logo.png", () => toPng(grid([frameOf("starting", 64)], 1), 3)],
  ["docs/pictures/screens.png", () => toPng(gallery(64), 2)],
  ["docs/pictures/screens-128x32.png", () => toPng(gallery(32), 2)],
];

if (import.meta.main) for (const [path, draw] of PICTURES) await Bun.write(join(ROOT, path), draw());
