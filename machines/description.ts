/** A statechart as plain data, for drawing and printing. `describe.ts` makes it from the real machine. */

export interface StateDescription {
  /** Such as "pika.talk.READY". */
  id: string;
  name: string;
  kind: "atomic" | "compound" | "parallel" | "final";
  description?: string;
  /** The id of the child that is entered first. */
  initial?: string;
  /** The names of the actors that it invokes. */
  invokes: string[];
  entry: string[];
  exit: string[];
  children: StateDescription[];
}

export interface TransitionDescription {
  id: string;
  source: string;
  /** Empty for a transition that only runs actions. */
  targets: string[];
  trigger: "event" | "done" | "error" | "after" | "always";
  /** The event's type, the actor's name or the delay's name; empty for `always`. */
  cause: string;
  guard?: string;
  actions: string[];
}

export interface ChartDescription {
  root: StateDescription;
  transitions: TransitionDescription[];
}
