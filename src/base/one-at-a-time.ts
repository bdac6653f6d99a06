/** Makes a queue: each job starts once the one before it has ended, whether that one failed or not. */
export function oneAtATime(): <T>(job: () => T | Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (job) => {
    const result = last.then(job);
    last = result.catch(() => {});
    return result;
  };
}
