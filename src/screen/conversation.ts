import type { Reply, Status } from "../../machines/status.ts";
import { LARGE, SMALL } from "./font.ts";
import { type Frame, WIDTH } from "./frame.ts";
import { beatOf } from "./moment.ts";
import { drawBubble, drawDots, drawPika, type Face, PIKA, picture } from "./shapes.ts";
import { type Box, shorten, widthOf, wrap, write, writeCentred, writeLines } from "./text.ts";

const BESIDE = { x: PIKA.width + 4, width: WIDTH - PIKA.width - 4 };
const NOTHING_HEARD = "I didn’t catch that.";

const DOING: Partial<Record<Status["state"], string>> = {
  TRANSCRIBING: "One moment",
  CLASSIFYING: "Thinking",
  ACTING: "On it",
  ASKING: "Asking",
};

const FACES: Record<Reply["kind"], Face> = {
  done: "happy",
  failed: "sorry",
  question: "puzzled",
  answer: "calm",
  notice: "calm",
  fault: "sorry",
  ignored: "puzzled",
};

/** Bars around the line `y`, tallest in the middle. They lie flat in silence. */
function drawLevel(frame: Frame, level: number, { x, y, width }: Box, reach: number, now: number): void {
  const bars = Math.floor(width / 5);
  for (let bar = 0; bar < bars; bar++) {
    const hill = Math.sin((Math.PI * (bar + 0.5)) / bars);
    const ripple = 0.7 + 0.3 * Math.sin(bar * 2.1 + beatOf(now) * 1.3);
    const half = Math.round(Math.min(1, level) * reach * hill * ripple);
    frame.fill(x + bar * 5, y - half, 3, half * 2 + 1);
    if (half > 0) frame.fill(x + bar * 5 + 1, y - half - 1, 1, half * 2 + 3);
  }
}

/** Three dots that hop in turn. */
export function drawWaiting(frame: Frame, x: number, y: number, now: number): void {
  for (let dot = 0; dot < 3; dot++) frame.fill(x + dot * 4, y - (beatOf(now) % 6 === dot ? 2 : 0), 2, 2);
}

/** The end of the sentence, under the pika or beside it. */
function drawHeard(frame: Frame, words: string): void {
  if (frame.height === 32) writeLines(frame, wrap(words, BESIDE.width).slice(-2), { ...BESIDE, y: 13 });
  else writeCentred(frame, wrap(words, WIDTH).slice(-3), { x: 0, y: 35, width: WIDTH });
}

export function drawRecording(frame: Frame, status: Status, now: number): void {
  const tall = frame.height === 64;
  drawPika(frame, "listening", 0, 1);
  drawLevel(frame, status.level, { ...BESIDE, y: tall ? 16 : 5 }, tall ? 14 : 4, now);
  drawHeard(frame, status.heard || "I’m listening…");
}

export function drawWorking(frame: Frame, status: Status, now: number): void {
  const doing = DOING[status.state] ?? "";
  const y = frame.height === 64 ? 10 : 1;
  const x = BESIDE.x + (frame.height === 64 ? (BESIDE.width - widthOf(doing) - 12) >> 1 : 0);
  drawPika(frame, status.state === "ACTING" ? "happy" : "thinking", 0, 1);
  if (frame.height === 64) drawBubble(frame, { x: BESIDE.x + 2, y: 3, width: BESIDE.width - 4 }, 22, 19);
  write(frame, doing, x, y);
  drawWaiting(frame, x + widthOf(doing) + 3, y + 5, now);
  if (status.heard) drawHeard(frame, `“${status.heard}”`);
}

function shownPart({ text, shownWords }: Reply): string {
  return text.trim().split(/\s+/, shownWords).join(" ");
}

/** A long reply takes the whole width, and scrolls. */
function drawPage(frame: Frame, heading: string, shown: string, more: boolean, now: number): void {
  const tall = frame.height === 64;
  if (tall) {
    frame.draw(picture("small"), 0, 0);
    write(frame, shorten(heading, WIDTH - 15), 15, 1);
    drawDots(frame, { x: 0, y: 11, width: WIDTH });
  }
  const box = { x: 0, y: tall ? 15 : 2, width: WIDTH };
  const lines = wrap(shown, WIDTH).slice(tall ? -5 : -3);
  writeLines(frame, lines, box);
  const cursorY = box.y + Math.max(0, lines.length - 1) * SMALL.lineHeight + 5;
  if (more && beatOf(now) % 8 < 5) frame.fill(widthOf(lines.at(-1) ?? "") + 2, cursorY, 3, 2);
}

/** A short reply comes from the pika's mouth. It is laid out whole, so that words stay where they appear. */
export function drawReply(frame: Frame, status: Status, reply: Reply, now: number): void {
  const ignored = reply.kind === "ignored";
  const text = ignored ? NOTHING_HEARD : reply.text;
  const shown = ignored ? text : shownPart(reply);
  const more = !ignored && (!reply.complete || shown !== shownPart({ ...reply, shownWords: -1 }));
  const heard = status.heard && reply.kind !== "notice" ? `“${status.heard}”` : "";
  const heading = status.fault ? `⚠ ${status.fault.code}` : heard;

  const tall = frame.height === 64;
  const bubble = { x: BESIDE.x + 1, width: BESIDE.width - 1 };
  const inside = tall ? { x: bubble.x + 4, width: bubble.width - 8 } : BESIDE;
  const isBrief = wrap(text, inside.width, LARGE).length === 1;
  const font = isBrief ? LARGE : SMALL;
  const lines = wrap(text, inside.width, font);
  if (reply.kind === "answer" || lines.length > (tall ? 4 : 3)) {
    drawPage(frame, heading, shown, more, now);
    return;
  }

  const textHeight = (lines.length - 1) * font.lineHeight + font.height;
  const middle = tall ? (heading ? 38 : 32) : 15;
  const y = middle - (textHeight >> 1);
  const talking = (more || status.speaking) && beatOf(now) % 4 < 2;
  drawPika(frame, talking ? "talking" : FACES[reply.kind], 0, middle - 14);
  if (tall) {
    writeCentred(frame, [shorten(heading, WIDTH)], { x: 0, y: 2, width: WIDTH });
    const height = Math.max(28, textHeight + 12);
    drawBubble(frame, { ...bubble, y: middle - (height >> 1) + 1 }, height, middle + 10);
  }
  const indent = (inside.width - Math.max(0, ...lines.map((line) => widthOf(line, font)))) >> 1;
  writeLines(frame, wrap(shown, inside.width, font), { ...inside, x: inside.x + indent, y }, font);
}
