import { LARGE, SMALL } from "../../src/screen/font.ts";
import { Frame } from "../../src/screen/frame.ts";
import { widthOf, write } from "../../src/screen/text.ts";
import { drawn } from "../hardware/fake-oled.ts";

/** The rows of a frame that have ink, cut to `width`. */
const inkOf = (frame, width) =>
  drawn(frame)
    .split("\n")
    .map((row) => row.slice(0, width))
    .join("\n")
    .replace(/^(\.+\n)+|(\n\.*)+$/g, "")
    .split("\n");

/** The ways in which a line of text, or a bitmap, can look on the screen. */
function shapesOf(wanted) {
  if (typeof wanted !== "string") {
    const frame = new Frame();
    frame.draw(wanted, 0, 0);
    return [inkOf(frame, wanted.width)];
  }
  return [SMALL, LARGE].map((font) => {
    const frame = new Frame();
    write(frame, wanted, 0, 10, font);
    return inkOf(frame, widthOf(wanted, font));
  });
}

/** Whether any of these `drawn` pictures has a line of text, or a bitmap, anywhere on it. */
export function anyShows(pictures, wanted) {
  const rowLength = new Frame().width + 1;
  return shapesOf(wanted).some((rows) =>
    [...pictures].some((picture) => {
      for (let at = picture.indexOf(rows[0]); at >= 0; at = picture.indexOf(rows[0], at + 1)) {
        if (rows.every((row, down) => picture.startsWith(row, at + down * rowLength))) return true;
      }
      return false;
    }),
  );
}

/** Feeds `panel` the lines of /proc/i2c-sink, and returns each picture that it showed meanwhile. */
export function replay(panel, writes) {
  const pictures = new Set();
  for (const line of writes.split("\n").filter(Boolean)) {
    panel.receive(Buffer.from(line, "hex"));
    pictures.add(drawn(panel.picture()));
  }
  return pictures;
}
