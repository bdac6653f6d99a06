import type { Step, Turn } from "../assistant/running-app.ts";
import { MAX_REQUESTS, type Moment, type PastRequest, withMoment } from "./protocol.ts";

/** A driver that fails at each retry must not push everything else off the timeline. */
const outsideDrivers = (active: string[]): string => active.filter((id) => !id.startsWith("pika.drivers.")).join();

/** The latest steps and requests. They are bounded, and never reach the disk. */
export class History {
  moments: Moment[] = [];
  requests: PastRequest[] = [];
  private lastId = 0;
  private states = "";
  /** The latest moment of each kind since the states last changed. */
  private readonly repeatable = new Map<string, Moment>();

  addStep({ at: _, ...step }: Step): { moment: Moment; replaces?: number } {
    const states = outsideDrivers(step.active);
    const isQuiet = states === this.states;
    this.states = states;
    if (!isQuiet) this.repeatable.clear();
    const kind = `${step.event} ${step.transitions}`;
    const earlier = this.repeatable.get(kind);
    const moment = { ...step, id: ++this.lastId, time: Date.now(), count: (earlier?.count ?? 0) + 1 };
    if (isQuiet) this.repeatable.set(kind, moment);
    this.moments = withMoment(this.moments, moment, earlier?.id);
    return { moment, replaces: earlier?.id };
  }

  addTurn(turn: Turn): PastRequest {
    const request = { ...turn, id: ++this.lastId, time: Date.now() };
    this.requests = [...this.requests, request].slice(-MAX_REQUESTS);
    return request;
  }
}
