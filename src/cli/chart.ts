import { type Command, Option } from "commander";
import type { ChartDescription } from "../../machines/description.ts";
import { print } from "./output.ts";

type Format = "mermaid" | "svg" | "json";

const SVG_WIDTH = 1780;

async function drawSvg(chart: ChartDescription, withActions: boolean): Promise<string> {
  const { arrange } = await import("../visualizer/arrange.ts");
  const { layOut } = await import("../visualizer/layout.ts");
  const { toSvg } = await import("../visualizer/svg.ts");
  const { default: css } = await import("../visualizer/chart.css", { with: { type: "text" } });
  const drawing = arrange(await layOut({ chart, withActions }), SVG_WIDTH);
  // elkjs takes Bun for a web worker, and the listener that it sets would keep the process alive.
  globalThis.onmessage = null;
  return toSvg(drawing, css);
}

async function printChart(options: { format?: Format; actions?: boolean; json?: boolean }): Promise<void> {
  const { wholeChart: chart } = await import("../../machines/charts.ts");
  const { toMermaid } = await import("../visualizer/mermaid.ts");
  const { toStately } = await import("../visualizer/stately.ts");
  const format = options.format ?? (options.json ? "json" : "mermaid");
  if (format === "json") return print(JSON.stringify(toStately(chart), null, options.json ? 0 : 2));
  const text = format === "svg" ? await drawSvg(chart, options.actions ?? false) : toMermaid(chart);
  print(options.json ? JSON.stringify({ format, text }) : text);
}

export function addChartCommand(program: Command): void {
  program
    .command("chart")
    .description("print the statechart as Mermaid, as SVG, or as JSON for Stately's editor")
    .addOption(new Option("--format <format>", "mermaid by default").choices(["mermaid", "svg", "json"]))
    .option("--actions", "draw the actions too, in the SVG")
    .action((_options, command: Command) => printChart(command.optsWithGlobals()));
}
