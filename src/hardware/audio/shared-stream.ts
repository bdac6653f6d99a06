import type { Pcm } from "./au.ts";

const PRE_ROLL_SECONDS = 0.3;

/** Delivers sound until `signal` aborts. Rejects when the stream fails. */
export type Listen = (onSound: (pcm: Pcm) => void, signal: AbortSignal) => Promise<void>;

interface Stream {
  listeners: Set<{ onSound(pcm: Pcm): void; onFailure(error: unknown): void }>;
  /** All that is kept of a stream that nobody records. */
  preRoll: Buffer[];
  rate: number;
  closer: AbortController;
}

const preRollBytes = (rate: number): number => 2 * Math.round(rate * PRE_ROLL_SECONDS);

/**
 * A card can be opened only once, so its listeners share a stream that lasts as long as any of them does.
 * One that joins an open stream hears the last 300 ms first.
 */
export function shareStream(open: Listen): { listen: Listen; untilClosed(): Promise<void> } {
  let current: Stream | undefined;
  let closed = Promise.resolve();

  function start(): Stream {
    const stream: Stream = { listeners: new Set(), preRoll: [], rate: 0, closer: new AbortController() };
    let heldBytes = 0;
    function deliver(pcm: Pcm): void {
      stream.rate = pcm.rate;
      stream.preRoll.push(pcm.bytes);
      heldBytes += pcm.bytes.length;
      while (heldBytes - (stream.preRoll[0]?.length ?? 0) >= preRollBytes(pcm.rate)) {
        heldBytes -= stream.preRoll.shift()?.length ?? 0;
      }
      for (const listener of stream.listeners) listener.onSound(pcm);
    }
    closed = closed
      .then(() => open(deliver, stream.closer.signal))
      .catch((error: unknown) => {
        if (current === stream) current = undefined;
        for (const listener of stream.listeners) listener.onFailure(error);
      });
    return stream;
  }

  const listen: Listen = async (onSound, signal) => {
    if (signal.aborted) return;
    current ??= start();
    const stream = current;
    const { rate, preRoll, listeners } = stream;
    if (preRoll.length > 0) onSound({ rate, bytes: Buffer.concat(preRoll).subarray(-preRollBytes(rate)) });
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const listener = { onSound, onFailure: reject };
    listeners.add(listener);
    signal.addEventListener("abort", () => resolve(), { once: true });
    try {
      await promise;
    } finally {
      listeners.delete(listener);
      if (listeners.size === 0) {
        stream.closer.abort();
        if (current === stream) current = undefined;
      }
    }
  };
  return { listen, untilClosed: () => closed };
}
