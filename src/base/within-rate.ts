/** Makes a gate that says yes at most `perMinute` times in any minute. */
export function withinRate(perMinute: number): () => boolean {
  let times: number[] = [];
  return () => {
    const now = performance.now();
    times = times.filter((time) => now - time < 60_000);
    if (times.length >= perMinute) return false;
    times.push(now);
    return true;
  };
}
