import type { InspectionEvent } from "xstate";
import type { PikaEvent } from "./events.ts";
import type { Status } from "./status.ts";

/** An invoked actor's tie to the chart. It goes dead when the actor's state is left. */
export interface Link {
  /** Aborts when the actor's state is left. */
  signal: AbortSignal;
  send(event: PikaEvent): void;
  /** Calls `listener` now, and again after each step of the chart. */
  watch(listener: (status: Status) => void): void;
  /** For an actor that runs a chart of its own, whose steps then show beside Pika's. */
  inspect?(inspected: InspectionEvent): void;
}

/**
 * Holds a resource until `link.signal` aborts, then releases it and resolves. It calls `ready` once the
 * resource works. When it rejects, the chart shows the trouble and starts it again after a pause.
 */
export type Driver = (link: Link & { ready(): void }) => Promise<void>;
