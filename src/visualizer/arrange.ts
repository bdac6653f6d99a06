import type { Region } from "./layout.ts";
import { type Drawing, headSize, moved, PADDING, type Rectangle, type Shape, type Size, wrapNote } from "./shapes.ts";

/** Something with a least size, which can fill a bigger place. */
interface Tile extends Size {
  fill(place: Rectangle): Shape[];
}

const right = (box: Rectangle): number => box.x + box.width;
const bottom = (box: Rectangle): number => box.y + box.height;
const shareColumns = (a: Rectangle, b: Rectangle): boolean => a.x < right(b) + PADDING && b.x < right(a) + PADDING;
const shareRows = (a: Rectangle, b: Rectangle): boolean => a.y < bottom(b) + PADDING && b.y < bottom(a) + PADDING;

/** Puts each tile as high as it fits, and then as far to the left. */
function pack(tiles: Size[], width: number): Rectangle[] {
  const placed: Rectangle[] = [];
  for (const tile of tiles) {
    const lefts = [0, ...placed.map((box) => right(box) + PADDING).filter((x) => x + tile.width <= width)];
    const tops = [0, ...placed.map((box) => bottom(box) + PADDING)];
    const spots = tops.flatMap((y) => lefts.map((x) => ({ x, y, width: tile.width, height: tile.height })));
    const free = spots.filter((spot) => !placed.some((box) => shareColumns(spot, box) && shareRows(spot, box)));
    placed.push(free.sort((a, b) => a.y - b.y || a.x - b.x)[0] as Rectangle);
  }
  return placed;
}

/** Grows each box to the right and downwards, until it meets another or the edge. */
function closeGaps(boxes: Rectangle[], within: Size): void {
  for (const box of boxes) {
    const walls = boxes.filter((other) => other.x > box.x && shareRows(box, other)).map(({ x }) => x - PADDING);
    box.width = Math.min(within.width, ...walls) - box.x;
  }
  for (const box of boxes) {
    const floors = boxes.filter((other) => other.y > box.y && shareColumns(box, other)).map(({ y }) => y - PADDING);
    box.height = Math.min(within.height, ...floors) - box.y;
  }
}

function centred({ width, height, shapes }: Drawing): Tile {
  return {
    width,
    height,
    fill: (place) =>
      moved(shapes, { x: place.x + (place.width - width) / 2, y: place.y + (place.height - height) / 2 }),
  };
}

function packed(tiles: Tile[], room: number): Tile {
  const boxes = pack(tiles, Math.max(room, ...tiles.map(({ width }) => width)));
  return {
    width: Math.max(0, ...boxes.map(right)),
    height: Math.max(0, ...boxes.map(bottom)),
    fill(place) {
      // Spare width is shared out evenly, so that a grid of equal tiles stays one.
      const stretch = (place.width + PADDING) / (this.width + PADDING);
      for (const box of boxes) box.x = Math.floor(box.x * stretch);
      closeGaps(boxes, place);
      return tiles.flatMap((tile, index) => moved(tile.fill(boxes[index] as Rectangle), place));
    },
  };
}

function tileOf(region: Region, room: number): Tile {
  const { state, rows } = region;
  const innerRoom = room - 2 * PADDING;
  const tiles = "regions" in region ? region.regions.map((one) => tileOf(one, innerRoom)) : [];
  const inside = "inside" in region ? centred(region.inside) : packed(tiles, innerRoom);
  const width = Math.ceil(Math.max(inside.width + 2 * PADDING, headSize(state, rows).width));
  const notes = wrapNote(state.description ?? "", width);
  const top = headSize(state, rows, notes).height + 4;
  return {
    width,
    height: Math.ceil(top + inside.height + PADDING),
    fill: (place) => [
      { kind: "state", state, notes, rows, ...place },
      ...inside.fill({
        x: place.x + PADDING,
        y: place.y + top,
        width: place.width - 2 * PADDING,
        height: place.height - top - PADDING,
      }),
    ],
  };
}

/** Packs laid-out regions into `width`, or as near as they fit. It is quick, so a page can do it at each resize. */
export function arrange(region: Region, width: number): Drawing {
  const tile = tileOf(region, width);
  const size = { width: tile.width, height: tile.height };
  return { ...size, shapes: tile.fill({ x: 0, y: 0, ...size }) };
}
