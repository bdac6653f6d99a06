import { hostname } from "node:os";
import type { Command } from "commander";
import { PikaError } from "../base/errors.ts";
import { VERSION } from "../base/version.ts";
import { readSettingsFile } from "../settings/load.ts";
import { starterSettings } from "../settings/starter.ts";
import { invocation } from "./invocation.ts";
import { print, printJson } from "./output.ts";

async function install({ llm }: { llm?: boolean }, command: Command): Promise<void> {
  const { checkCanManageService, installService } = await import("../appliance/install.ts");
  const { gatherPayload } = await import("../update/payload.ts");
  if (!Bun.isStandaloneExecutable) {
    throw new PikaError("not_executable", "The service runs the executable, not a checkout.", {
      hint: `Run "npm run build", and then: sudo dist/pika-linux-${process.arch} service install`,
    });
  }
  checkCanManageService();
  const { paths, env, json, settingsFile } = await invocation(command);
  const executable = process.execPath;
  const payload = await gatherPayload({ version: VERSION, executable, modelsFolder: paths.models, llm, env });
  const { reboot } = await installService(payload, (await readSettingsFile(settingsFile)) ?? starterSettings());
  if (json) return printJson({ version: VERSION, reboot });
  print(`Pika ${VERSION} runs, and starts with the Pi. Its console is at http://${hostname()}.local`);
  if (reboot) print("Restart the Pi to switch on I2C for the OLED: sudo reboot");
}

async function remove({ purge }: { purge?: boolean }): Promise<void> {
  const { checkCanManageService, removeService } = await import("../appliance/install.ts");
  checkCanManageService();
  await removeService(purge === true);
}

export function addServiceCommand(program: Command): void {
  const service = program.command("service").description("install or remove the service on Raspberry Pi OS");
  service
    .command("install")
    .description("install this executable and its models as the service that the SD card image runs")
    .option("--llm", "add the local LLM")
    .action(install);
  service
    .command("remove")
    .description("stop and remove the service")
    .option("--purge", "also delete its settings, timers and alarms")
    .action(remove);
}
