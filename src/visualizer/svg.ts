import {
  ANYWHERE,
  type Drawing,
  INSET,
  NAME_HEIGHT,
  NOTE_HEIGHT,
  type Point,
  type Rectangle,
  ROW_HEIGHT,
  type Row,
  type Shape,
} from "./shapes.ts";

const CORNER = 7;
const HEAD = 6;

const escapeXml = (text: string): string => text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
const rounded = (value: number): number => Math.round(value * 10) / 10;
const xy = ({ x, y }: Point): string => `${rounded(x)} ${rounded(y)}`;

/** Escapes every attribute, because a chart may come from a trace that somebody else saved. */
function tag(name: string, attributes: Record<string, string | number | undefined>, content = ""): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${typeof value === "number" ? rounded(value) : escapeXml(value)}"`,
  );
  return `<${name}${written.join("")}>${content}</${name}>`;
}

const rect = ({ x, y, width, height }: Rectangle, rx: number, kind?: string): string =>
  tag("rect", { class: kind, x, y, width, height, rx });
const title = (text?: string): string => (text ? tag("title", {}, escapeXml(text)) : "");

function drawRows(rows: Row[], box: Rectangle, top: number, centred: boolean): string {
  const place = centred ? { x: box.x + box.width / 2, "text-anchor": "middle" } : { x: box.x + INSET };
  const edge = centred ? 1 : 4;
  const lines = rows.map(({ words, transition }, index) => {
    const y = top + index * ROW_HEIGHT;
    const spans = words.map(({ text, tone }) => tag("tspan", { class: tone }, escapeXml(text))).join(" ");
    return { transition, y, text: tag("text", { ...place, y: y + 13 }, spans) };
  });
  const drawn = [...Map.groupBy(lines, ({ transition }) => transition)].map(([transition, group]) => {
    const text = group.map((line) => line.text).join("");
    if (!transition) return text;
    const size = { width: box.width - 2 * edge, height: group.length * ROW_HEIGHT };
    const glow = rect({ x: box.x + edge, y: group[0]?.y ?? top, ...size }, 8, "glow");
    const hint = title(transition.actions.map((action) => `/ ${action}`).join("\n"));
    return tag("g", { class: `row ${transition.trigger}`, "data-transitions": transition.id }, hint + glow + text);
  });
  return drawn.join("");
}

function drawState(shape: Extract<Shape, { kind: "state" }>): string {
  const { state, notes, rows, x, y, width, height } = shape;
  const kind = state.kind === "parallel" ? tag("tspan", { class: "kind", dx: 8 }, "parallel") : "";
  const parts = [
    title(state.description),
    rect(shape, state.children.length > 0 ? 10 : 7, "box"),
    state.kind === "final" ? rect({ x: x + 3, y: y + 3, width: width - 6, height: height - 6 }, 4, "ring") : "",
    tag("text", { class: "name", x: x + INSET, y: y + 18.5 }, escapeXml(state.name) + kind),
    ...notes.map((line, index) =>
      tag("text", { class: "note", x: x + INSET, y: y + NAME_HEIGHT + 6 + index * NOTE_HEIGHT }, escapeXml(line)),
    ),
    drawRows(rows, shape, y + NAME_HEIGHT - 2 + notes.length * NOTE_HEIGHT, false),
  ];
  return tag("g", { class: `state ${state.kind}`, "data-state": state.id }, parts.join(""));
}

/** The point `distance` from `from` on the way to `to`, but no further than `share` of the way. */
function towards(from: Point, to: Point, distance: number, share = 1): Point {
  const part = Math.min(distance / (Math.hypot(to.x - from.x, to.y - from.y) || 1), share);
  return { x: from.x + (to.x - from.x) * part, y: from.y + (to.y - from.y) * part };
}

function drawArrow({ points, transitions }: Extract<Shape, { kind: "arrow" }>): string {
  const [first, before, tip] = [points[0], points.at(-2), points.at(-1)];
  if (!first || !before || !tip) return "";
  const bends = points.slice(1, -1).map((bend, index) => {
    const [from, to] = [points[index], points[index + 2]].map((end) => towards(bend, end as Point, CORNER, 0.5));
    return `L${xy(from as Point)}Q${xy(bend)} ${xy(to as Point)}`;
  });
  const base = towards(tip, before, HEAD, Number.POSITIVE_INFINITY);
  const wing = (side: number): Point => ({ x: base.x + side * (tip.y - base.y), y: base.y + side * (base.x - tip.x) });
  const line = tag("path", { class: "line", d: `M${xy(first)}${bends.join("")}L${xy(base)}` });
  const head = tag("path", { class: "head", d: `M${xy(tip)}L${xy(wing(0.6))}L${xy(wing(-0.6))}Z` });
  const ids = transitions.map(({ id }) => id).join(" ");
  return tag("g", { class: "arrow", "data-transitions": ids || undefined }, line + head);
}

function draw(shape: Shape): string {
  switch (shape.kind) {
    case "state":
      return drawState(shape);
    case "arrow":
      return drawArrow(shape);
    case "initial":
      return rect(shape, 5, "initial");
    case "label":
      return tag("g", { class: "label" }, rect(shape, 9, "box") + drawRows(shape.rows, shape, shape.y + 1, true));
    case "anywhere": {
      const text = tag("text", { x: shape.x + INSET, y: shape.y + 15 }, ANYWHERE);
      return tag("g", { class: "anywhere" }, rect(shape, 7, "box") + text);
    }
  }
}

/** States carry `data-state`, and transitions `data-transitions`, so that a page can light them up. */
export function toSvg({ width, height, shapes }: Drawing, css?: string): string {
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    class: "statechart",
    viewBox: `-1 -1 ${rounded(width + 2)} ${rounded(height + 2)}`,
    width: width + 2,
    height: height + 2,
    role: "img",
    "aria-label": "Pika's statechart",
  };
  return tag("svg", attributes, ["", ...(css ? [tag("style", {}, css)] : []), ...shapes.map(draw), ""].join("\n"));
}
