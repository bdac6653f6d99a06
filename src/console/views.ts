import { wholeChart } from "../../machines/charts.ts";
import type { RunningApp } from "../assistant/running-app.ts";
import { can, capabilitiesOf } from "../home/capabilities.ts";
import { climateOf } from "../home/device.ts";
import type { History } from "./history.ts";
import type { LiveDevice, Trace } from "./protocol.ts";

export function devicesOf(app: RunningApp): LiveDevice[] {
  const home = app.home();
  return home.devices().map(({ library: _, ...device }) => ({
    ...device,
    capabilities: capabilitiesOf(device),
    climate: can(device, "climate") ? climateOf(device) : undefined,
    state: home.peek(device.name),
  }));
}

export function traceOf(app: RunningApp, { moments, requests }: History): Trace {
  const { name } = app.settings();
  return { format: "pika-trace", version: 1, name, chart: wholeChart, moments, requests };
}
