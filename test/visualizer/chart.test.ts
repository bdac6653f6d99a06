import { describe, expect, test } from "bun:test";
import { createMachine } from "xstate";
import { wholeChart as chart } from "../../machines/charts.ts";
import { describeChart } from "../../machines/describe.ts";
import { arrange } from "../../src/visualizer/arrange.ts";
import { withDescendants } from "../../src/visualizer/labels.ts";
import { layOut } from "../../src/visualizer/layout.ts";
import { headSize } from "../../src/visualizer/shapes.ts";
import { toSvg } from "../../src/visualizer/svg.ts";
import { pika } from "../support/pika.ts";

const states = withDescendants(chart.root);

const overlap = (a, b) =>
  Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x) > 0.5 &&
  Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y) > 0.5;
const holds = (outer, inner) =>
  inner.x >= outer.x &&
  inner.y >= outer.y &&
  inner.x + inner.width <= outer.x + outer.width &&
  inner.y + inner.height <= outer.y + outer.height;
const nameOf = (shape) => shape.state?.id ?? shape.rows?.[0].transition.id ?? shape.kind;

/** All that holds text: simple states, the heads of the others, and labels. */
function textBoxes(shapes) {
  return shapes
    .filter(({ kind }) => kind !== "arrow")
    .map((shape) =>
      shape.state?.children.length ? { ...shape, ...headSize(shape.state, shape.rows, shape.notes) } : shape,
    );
}

function segmentsOf({ points }) {
  return points.slice(1).map((to, index) => {
    const from = points[index];
    const [x, y] = [Math.min(from.x, to.x) - 0.3, Math.min(from.y, to.y) - 0.3];
    return { x, y, width: Math.abs(to.x - from.x) + 0.6, height: Math.abs(to.y - from.y) + 0.6 };
  });
}

describe.each([{ withActions: false }, { withActions: true }, { maxWidth: 560 }])("the drawing with %j", (options) => {
  const layout = layOut({ chart, ...options });

  test.each([360, 1100, 1900])("has no overlap at a width of %d", async (width) => {
    const { shapes } = arrange(await layout, width);
    const boxes = textBoxes(shapes);
    const clashes = boxes.flatMap((a, at) =>
      boxes.slice(at + 1).flatMap((b) => (overlap(a, b) ? [[a, b].map(nameOf)] : [])),
    );
    expect(clashes).toEqual([]);

    const boxOf = (id) => shapes.find((shape) => shape.state?.id === id);
    const strays = states.flatMap(({ id, children }) => children.filter((child) => !holds(boxOf(id), boxOf(child.id))));
    expect(strays).toEqual([]);
  });

  test("runs no arrow through another's text", async () => {
    const { shapes } = arrange(await layout, 1900);
    const crossed = shapes
      .filter(({ kind }) => kind === "arrow")
      .flatMap((arrow) =>
        textBoxes(shapes)
          .filter((box) => !(box.kind === "label" && arrow.transitions.includes(box.rows[0].transition)))
          .filter((box) => segmentsOf(arrow).some((segment) => overlap(segment, box)))
          .map((box) => `${arrow.transitions[0]?.id} crosses ${nameOf(box)}`),
      );
    expect(crossed).toEqual([]);
  });
});

test("names from a trace stay text in the SVG", async () => {
  const machine = createMachine({ id: "m", initial: '<b>"', states: { '<b>"': { on: { "<i>": "B" } }, B: {} } });
  const svg = toSvg(arrange(await layOut({ chart: describeChart(machine), withActions: true }), 500));
  expect(svg).toContain("&#60;b&#62;&#34;");
  expect(svg).not.toMatch(/<[bi]>/);
});

describe("pika chart", () => {
  test("draws every state, transition, actor, guard and delay in the SVG", async () => {
    const { out, code } = await pika(["chart", "--format", "svg"]);
    expect(code).toBe(0);
    const words = chart.transitions.flatMap(({ id, guard, trigger, cause }) => [
      `data-transitions="${id}"`,
      guard ? `[${guard}]` : "",
      trigger === "after" || trigger === "event" ? `>${cause}<` : `>${trigger}<`,
    ]);
    const names = states.flatMap(({ id, invokes }) => [`data-state="${id}"`, ...invokes.map((actor) => `>${actor}<`)]);
    expect([...words, ...names].filter((part) => !out.includes(part))).toEqual([]);
  });

  test("prints JSON from which XState builds the same chart again", async () => {
    const { lines } = await pika(["chart", "--json"]);
    expect(lines).toHaveLength(1);
    expect(describeChart(createMachine(lines[0]))).toEqual(chart);
  });

  test("prints Mermaid with an arrow for each transition that has a target", async () => {
    const { out } = await pika(["chart"]);
    expect(out).toStartWith("stateDiagram-v2\n");
    expect(out).toContain("pika_talk_CLASSIFYING --> pika_talk_ACTING: done [isCommand]");
    expect(out.match(/ --> \w+: /g)).toHaveLength(chart.transitions.flatMap(({ targets }) => targets).length);
  });
});
