import ELK from "elkjs/lib/elk.bundled.js";
import type { ElkExtendedEdge, ElkNode, LayoutOptions } from "elkjs/lib/elk-api.js";
import type { StateDescription, TransitionDescription } from "../../machines/description.ts";
import { isWithin, withDescendants } from "./labels.ts";
import {
  ANYWHERE,
  type Drawing,
  headSize,
  INSET,
  labelOf,
  PADDING,
  type Rectangle,
  ROW_HEIGHT,
  type Row,
  rowsOf,
  rowsWidth,
  type Shape,
  type Subject,
  staysInPlace,
  textWidth,
} from "./shapes.ts";

const LAYERED = {
  "elk.algorithm": "layered",
  "elk.direction": "DOWN",
  "elk.edgeRouting": "ORTHOGONAL",
  "elk.layered.nodePlacement.strategy": "NETWORK_SIMPLEX",
  "elk.layered.cycleBreaking.strategy": "DEPTH_FIRST",
  "elk.layered.spacing.nodeNodeBetweenLayers": "16",
  "elk.layered.spacing.edgeNodeBetweenLayers": "12",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "7",
  "elk.spacing.nodeNode": "16",
  "elk.spacing.edgeNode": "12",
  "elk.spacing.edgeEdge": "10",
  "elk.spacing.edgeLabel": "0",
};

const fewToALayer = (count: number): LayoutOptions => ({
  ...LAYERED,
  "elk.layered.layering.strategy": "COFFMAN_GRAHAM",
  "elk.layered.layering.coffmanGraham.layerBound": String(count),
  "elk.layered.nodePlacement.strategy": "LINEAR_SEGMENTS",
});
const NARROWER = [fewToALayer(2), fewToALayer(1)];

/** A state whose inside has been laid out, or a parallel state whose regions have been, and can be packed. */
export type Region = { state: StateDescription; rows: Row[] } & ({ inside: Drawing } | { regions: Region[] });

const initialId = (state: string): string => `${state}:initial`;
const anywhereId = (state: string): string => `${state}:anywhere`;

/** Transitions between the same two states share one arrow, and stack their labels. */
function bundle(transitions: TransitionDescription[]): Map<string, TransitionDescription[]> {
  const legs = transitions.flatMap((transition) =>
    transition.targets.map((target) => {
      const source = isWithin(target, transition.source) ? anywhereId(transition.source) : transition.source;
      return { ends: JSON.stringify([source, target]), transition };
    }),
  );
  const groups = [...Map.groupBy(legs, (leg) => leg.ends)];
  return new Map(groups.map(([ends, group]) => [ends, group.map((leg) => leg.transition)]));
}

function graphOf(
  region: StateDescription,
  arrows: Map<string, TransitionDescription[]>,
  subject: Subject,
  options: LayoutOptions,
): ElkNode {
  const edges: ElkExtendedEdge[] = [...arrows].map(([ends, transitions]) => {
    const [source, target] = JSON.parse(ends) as [string, string];
    const rows = labelOf(transitions, subject);
    const label = {
      text: ends,
      width: rowsWidth(rows) + 14,
      height: rows.length * ROW_HEIGHT + 2,
      layoutOptions: { "elk.edgeLabels.inline": "true" },
    };
    return { id: ends, sources: [source], targets: [target], labels: [label] };
  });

  function childrenOf(state: StateDescription): ElkNode[] {
    const marks: ElkNode[] = [];
    if (state.initial) {
      marks.push({ id: initialId(state.id), width: 10, height: 10 });
      edges.unshift({ id: `${state.id}:start`, sources: [initialId(state.id)], targets: [state.initial] });
    }
    if (edges.some(({ sources }) => sources[0] === anywhereId(state.id))) {
      marks.push({ id: anywhereId(state.id), width: textWidth(ANYWHERE) + 2 * INSET, height: 22 });
    }
    return [...marks, ...state.children.map(nodeOf)];
  }

  function nodeOf(state: StateDescription): ElkNode {
    const { width, height } = headSize(state, rowsOf(state, subject));
    if (state.children.length === 0) return { id: state.id, width, height };
    const layoutOptions = {
      ...options,
      "elk.padding": `[top=${height + 4},left=${PADDING},bottom=${PADDING},right=${PADDING}]`,
      "elk.nodeSize.constraints": "MINIMUM_SIZE",
      // ELK turns a downward graph on its side before it reads this.
      "elk.nodeSize.minimum": `(${height},${width})`,
    };
    return { id: state.id, children: childrenOf(state), layoutOptions };
  }

  const layoutOptions = {
    ...options,
    "elk.hierarchyHandling": "INCLUDE_CHILDREN",
    "elk.padding": "[top=0,left=0,bottom=0,right=0]",
    "elk.json.shapeCoords": "ROOT",
    "elk.json.edgeCoords": "ROOT",
  };
  return { id: region.id, children: childrenOf(region), edges, layoutOptions };
}

const placeOf = ({ x = 0, y = 0, width = 0, height = 0 }: Partial<Rectangle>): Rectangle => ({ x, y, width, height });

async function layOutInside(region: StateDescription, subject: Subject): Promise<Drawing> {
  const states = new Map(withDescendants(region).map((state) => [state.id, state]));
  const arrows = bundle(subject.chart.transitions.filter((one) => states.has(one.source) && !staysInPlace(one)));
  const elk = new ELK();
  let graph = await elk.layout(graphOf(region, arrows, subject, LAYERED));
  for (const options of NARROWER) {
    if ((graph.width ?? 0) <= (subject.maxWidth ?? Number.POSITIVE_INFINITY)) break;
    graph = await elk.layout(graphOf(region, arrows, subject, options));
  }

  function shapesOf(node: ElkNode): Shape[] {
    const state = states.get(node.id);
    if (!state) return [{ kind: node.id.endsWith(":initial") ? "initial" : "anywhere", ...placeOf(node) }];
    const box: Shape = { kind: "state", state, notes: [], rows: rowsOf(state, subject), ...placeOf(node) };
    return [box, ...(node.children ?? []).flatMap(shapesOf)];
  }

  const shapes = (graph.children ?? []).flatMap(shapesOf);
  const labels: Shape[] = [];
  for (const edge of (graph.edges ?? []) as ElkExtendedEdge[]) {
    const transitions = arrows.get(edge.id) ?? [];
    const points = (edge.sections ?? []).flatMap((part) => [
      part.startPoint,
      ...(part.bendPoints ?? []),
      part.endPoint,
    ]);
    shapes.push({ kind: "arrow", points, transitions });
    const rows = labelOf(transitions, subject);
    for (const label of edge.labels ?? []) labels.push({ kind: "label", rows, ...placeOf(label) });
  }
  return { width: graph.width ?? 0, height: graph.height ?? 0, shapes: [...shapes, ...labels] };
}

/** Runs elkjs once for each region that no transition leaves. */
export async function layOut(subject: Subject, state = subject.chart.root): Promise<Region> {
  const rows = rowsOf(state, subject);
  const regionOf = (id: string) => state.children.find((child) => id === child.id || isWithin(id, child.id));
  const areApart = subject.chart.transitions.every(({ source, targets }) =>
    targets.every((target) => regionOf(target) === regionOf(source)),
  );
  if (state.kind !== "parallel" || !areApart) return { state, rows, inside: await layOutInside(state, subject) };
  return { state, rows, regions: await Promise.all(state.children.map((child) => layOut(subject, child))) };
}
