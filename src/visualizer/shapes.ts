import type { ChartDescription, StateDescription, TransitionDescription } from "../../machines/description.ts";
import { textOf, type Words, wordsOf } from "./labels.ts";

export interface Point {
  x: number;
  y: number;
}
export interface Size {
  width: number;
  height: number;
}
export type Rectangle = Point & Size;

/** One line of text: a transition, or what a state invokes or does on entry. */
export interface Row {
  words: Words[];
  transition?: TransitionDescription;
}

export type Shape =
  | ({ kind: "state"; state: StateDescription; notes: string[]; rows: Row[] } & Rectangle)
  | ({ kind: "initial" } & Rectangle)
  /** Stands for the enclosing state, where a transition leads from it to one of its own children. */
  | ({ kind: "anywhere" } & Rectangle)
  | ({ kind: "label"; rows: Row[] } & Rectangle)
  | { kind: "arrow"; points: Point[]; transitions: TransitionDescription[] };

/** Shapes in the order of painting, with the origin at the top left. */
export interface Drawing extends Size {
  shapes: Shape[];
}

export interface Subject {
  chart: ChartDescription;
  withActions: boolean;
  /** A region that would be wider gives up straight arrows, and then height, to fit. */
  maxWidth?: number;
}

// The chart is set in a monospaced font, so that its widths are known with no font at hand. See chart.css.
const ROW_LETTER = 6.65;
const NAME_LETTER = 7.85;
const NOTE_LETTER = 6.05;
const LONG_LABEL = 17;
export const ROW_HEIGHT = 18;
export const NOTE_HEIGHT = 14;
export const NAME_HEIGHT = 28;
export const INSET = 10;
export const PADDING = 12;
export const ANYWHERE = "any state";

export const textWidth = (text: string): number => Math.ceil(text.length * ROW_LETTER);
export const rowsWidth = (rows: Row[]): number => Math.max(0, ...rows.map((row) => textWidth(textOf(row.words))));

export const staysInPlace = ({ source, targets }: TransitionDescription): boolean =>
  targets.every((target) => target === source);

function rowOf(transition: TransitionDescription, { chart, withActions }: Subject): Row {
  return { transition, words: wordsOf(transition, chart, withActions) };
}

/** The label of an arrow. A long one that stands alone takes two lines, which keeps the chart narrow. */
export function labelOf(transitions: TransitionDescription[], subject: Subject): Row[] {
  const rows = transitions.map((transition) => rowOf(transition, subject));
  const [{ words, transition } = { words: [] }] = rows;
  if (rows.length !== 1 || words.length < 2 || textOf(words).length <= LONG_LABEL) return rows;
  const cut = Math.floor((words.length + 1) / 2);
  return [words.slice(0, cut), words.slice(cut)].map((part) => ({ words: part, transition }));
}

/** What a state's box lists under its name. */
export function rowsOf(state: StateDescription, subject: Subject): Row[] {
  const listed = (keyword: string, names: string[], tone: Words["tone"]): Row[] =>
    names.map((text) => ({
      words: [
        { text: keyword, tone: "action" },
        { text, tone },
      ],
    }));
  const own = subject.chart.transitions.filter((one) => one.source === state.id && staysInPlace(one));
  return [
    ...listed("invoke", state.invokes, "actor"),
    ...(subject.withActions ? [...listed("entry", state.entry, "plain"), ...listed("exit", state.exit, "plain")] : []),
    ...own.map((transition) => {
      const words = rowOf(transition, subject).words;
      if (transition.trigger === "event") words.unshift({ text: "on", tone: "action" });
      if (transition.targets.length > 0) words.push({ text: "→ self", tone: "action" });
      return { transition, words };
    }),
  ];
}

export function wrapNote(text: string, width: number): string[] {
  const letters = Math.max(20, Math.floor((width - 2 * INSET) / NOTE_LETTER));
  return text.match(new RegExp(`\\S.{0,${letters - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
}

/** The size of a state's name, notes and rows. */
export function headSize(state: StateDescription, rows: Row[], notes: string[] = []): Size {
  const name = state.name.length * NAME_LETTER + (state.kind === "parallel" ? textWidth("  parallel") : 0);
  return {
    width: Math.ceil(Math.max(name, rowsWidth(rows)) + 2 * INSET),
    height: NAME_HEIGHT + notes.length * NOTE_HEIGHT + rows.length * ROW_HEIGHT + (rows.length > 0 ? 4 : 0),
  };
}

export function moved(shapes: Shape[], by: Point): Shape[] {
  const move = <T extends Point>(point: T): T => ({ ...point, x: point.x + by.x, y: point.y + by.y });
  return shapes.map((shape) => (shape.kind === "arrow" ? { ...shape, points: shape.points.map(move) } : move(shape)));
}
