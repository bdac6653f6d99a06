/** For back ends whose hardware does not: reports a change once it has held for `ms`. */
export function debounce(first: boolean, ms: number, onChange: (active: boolean) => void) {
  let latest = first;
  let reported = first;
  let timer: Timer | undefined;
  const settle = (): void => {
    if (latest === reported) return;
    reported = latest;
    onChange(reported);
  };
  return {
    /** Tells of the level after each edge. */
    feed(active: boolean): void {
      if (active === latest) return;
      latest = active;
      clearTimeout(timer);
      if (ms === 0) settle();
      else timer = setTimeout(settle, ms);
    },
    stop: () => clearTimeout(timer),
  };
}
