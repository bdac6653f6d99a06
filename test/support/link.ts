export const idleStatus = (changes = {}) => ({
  state: "READY",
  modelsLoaded: true,
  level: 0,
  heard: "",
  speaking: false,
  screen: "awake",
  timers: [],
  volume: 70,
  muted: false,
  banners: {},
  troubles: {},
  ...changes,
});

/** Runs a driver as the chart would, and records what it sends. */
export function runDriver(driver, first = idleStatus()) {
  const stopper = new AbortController();
  const ready = Promise.withResolvers();
  const listeners = [];
  const events = [];
  let status = first;
  const ended = driver({
    signal: stopper.signal,
    ready: ready.resolve,
    send: (event) => stopper.signal.aborted || events.push(event),
    watch(listener) {
      listeners.push(listener);
      listener(status);
    },
  });
  ended.catch(ready.reject);
  ready.promise.catch(() => {});
  return {
    events,
    ended,
    ready: ready.promise,
    show(changes) {
      status = { ...status, ...changes };
      if (!stopper.signal.aborted) for (const listener of listeners) listener(status);
    },
    stop() {
      stopper.abort();
      return ended;
    },
  };
}
