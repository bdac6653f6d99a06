const BAR_WIDTH = 24;

/** A bar on a terminal, and elsewhere a line for each quarter. Both go to standard error. */
export function startProgress(title: string) {
  const { stderr } = process;
  const stepPercent = stderr.isTTY ? 1 : 25;
  let shown = 0;
  stderr.write(`${title}\n`);
  return {
    /** From 0 to 1. */
    show(share: number): void {
      const percent = Math.floor((share * 100) / stepPercent) * stepPercent;
      if (percent === shown) return;
      shown = percent;
      const bar = "█".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
      stderr.write(stderr.isTTY ? `\r  ${bar} ${percent}%` : `  ${percent}%\n`);
    },
    end: () => void (stderr.isTTY && shown > 0 && stderr.write("\n")),
  };
}
