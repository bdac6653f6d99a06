/** A part that is made when first asked for, and made anew whenever what it `needs` has changed. */
export function part<T>(needs: () => unknown[], make: (previous: T | undefined) => T): () => T {
  let made: { needs: unknown[]; value: T } | undefined;
  return () => {
    const now = needs();
    if (!made || !Bun.deepEquals(now, made.needs)) made = { needs: now, value: make(made?.value) };
    // The same objects compare at once the next time.
    made.needs = now;
    return made.value;
  };
}
