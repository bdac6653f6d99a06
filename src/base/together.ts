import type { Driver } from "../../machines/link.ts";

/** One driver made of several. When one fails, the chart leaves its state, which ends the others. */
export const together =
  (...drivers: Driver[]): Driver =>
  async (link) => {
    await Promise.all(drivers.map((driver) => driver(link)));
  };
