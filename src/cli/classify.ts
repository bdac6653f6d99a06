import type { Command } from "commander";
import { type Invocation, invocation } from "./invocation.ts";
import { linesOf } from "./lines.ts";
import { ensureModels } from "./models.ts";
import { decisionInWords, harmless } from "./output.ts";

const LONGEST_LINE = 100_000;

async function classify(texts: string[], found: Invocation): Promise<void> {
  const { settings, paths, env, report } = found;
  await ensureModels(found, { hearing: false, voice: false });
  const { createHome } = await import("../integrations/home.ts");
  const { createGpio } = await import("../hardware/gpio/gpio.ts");
  const { createModelParts } = await import("../assistant/model-parts.ts");
  // Its driver never runs, so the home touches no pin and no network.
  const home = createHome({ settings, paths, gpio: createGpio(settings, "headless") });
  await home.recall();
  const modelParts = createModelParts(settings, paths, env);
  modelParts.follow(settings, home.devices());
  try {
    const understanding = await modelParts.understanding();
    if (texts.length === 0 && process.stdin.isTTY) process.stderr.write("Type a sentence a line. Ctrl-D ends.\n");
    for await (const text of texts.length > 0 ? texts : linesOf(Bun.stdin.stream(), LONGEST_LINE)) {
      const decision = await understanding.decide(text, { lastTargets: [] }, {});
      report(decision, harmless(decisionInWords(decision)));
    }
  } finally {
    await modelParts.close();
  }
}

export function addClassifyCommand(program: Command): void {
  program
    .command("classify")
    .description("print what each sentence means, and do nothing")
    .argument("[sentences...]", "by default, one for each line of standard input")
    .addHelpText("after", '\nExample:\n  echo "dim the kitchen lights to 30%" | pika classify --json')
    .action(async (texts: string[], _, command: Command) => classify(texts, await invocation(command)));
}
